// An environment: machines that break down, and a crew that can repair only a few in each round.
//
// A machine earns 1 in each round that it starts in working order. Left alone, it then breaks down with a probability
// that rises evenly over the machines, up to the option `wear`. A machine that is played works in the next round.
#include <map>
#include <numeric>
#include <vector>

#include "bridge.hpp"

constexpr int kBroken = 0;
constexpr int kWorking = 1;

class Machines {
 public:
  explicit Machines(const json& start)
      : wear_(start.at("options").at("wear")), states_(start.at("arms").get<std::size_t>(), kWorking) {}

  // Tells policies how each machine pays and moves: by action (rest, repair), and then by state.
  json start() const {
    json chains = json::array();
    for (std::size_t i = 0; i < states_.size(); i++) {
      const json at_rest = {{1, 0}, {breakdown(i), 1 - breakdown(i)}};
      const json repaired = {{0, 1}, {0, 1}};
      chains.push_back({{"rewards", {{0, 1}, {0, 1}}}, {"transitions", {at_rest, repaired}}});
    }
    return {{"chains", chains}, {"states", states_}};
  }

  // Draws from the request's luck, which is the same whichever policy plays.
  json step(const json& request) {
    const std::vector<int> outcomes = states_;
    for (std::size_t i = 0; i < states_.size(); i++) {
      if (request.at("played").at(i) == 1) {
        states_[i] = kWorking;
      } else if (request.at("luck").at(i) < breakdown(i)) {
        states_[i] = kBroken;
      }
    }
    const int reward = std::accumulate(outcomes.begin(), outcomes.end(), 0);
    return {{"outcomes", outcomes}, {"reward", reward}, {"states", states_}};
  }

 private:
  double breakdown(std::size_t i) const {
    return wear_ * static_cast<double>(i + 1) / static_cast<double>(states_.size());
  }

  double wear_;
  std::vector<int> states_;
};

json describe() {
  return json::parse(R"({
    "name": "machines",
    "environment": true,
    "options": [
      {"name": "arms", "default": 16, "integer": true, "minimum": 1, "help": "how many machines"},
      {"name": "wear", "default": 0.5, "minimum": 0, "maximum": 1, "help": "the greatest probability of a breakdown"}
    ]
  })");
}

// With host_solves, cobrah works out the oracle and the bound from the chains.
json inspect(const json& options) {
  return {{"arms", options.at("arms")}, {"model", "markov"},    {"objective", "total"},    {"states", 2},
          {"full_feedback", true},      {"pays_at_rest", true}, {"outcome_range", {0, 1}}, {"host_solves", true}};
}

int main() {
  std::map<int, Machines> runs;  // which take turns
  serve([&runs](const json& request) {
    const std::string call = request.at("call");
    if (call == "describe") {
      return describe();
    }
    if (call == "inspect") {
      return inspect(request.at("options"));
    }
    const int run = request.at("run");
    if (call == "start") {
      runs.insert_or_assign(run, Machines(request));  // in place of a finished run that had this number
      return runs.at(run).start();
    }
    return runs.at(run).step(request);
  });
}
