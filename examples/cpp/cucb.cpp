// A policy: the combinatorial UCB of Chen, Wang and Yuan (2013), for outcomes from 0 to 1. In round t it plays the arms
// with the highest mean + √(3 ln t / 2n), where an arm has been played n times. An arm never played comes first.
#include <cmath>
#include <map>
#include <vector>

#include "bridge.hpp"

class Cucb {
 public:
  explicit Cucb(const json& start) : arms_(start.at("arms").get<std::size_t>()) {}

  // The bridge plays the arms with the highest scores.
  json select(const json& request) const {
    const double width = std::sqrt(1.5 * std::log(request.at("round").get<double>()));
    json scores = json::array();
    for (const Arm& arm : arms_) {
      if (arm.plays == 0) {
        scores.push_back("Inf");
      } else {
        scores.push_back(arm.total / arm.plays + width * std::sqrt(1 / arm.plays));
      }
    }
    return {{"scores", scores}};
  }

  void observe(const json& round) {
    for (std::size_t i = 0; i < arms_.size(); i++) {
      if (round.at("played").at(i) == 1 && round.at("observed").at(i) == 1) {
        arms_[i].plays++;
        arms_[i].total += round.at("outcomes").at(i).get<double>();
      }
    }
  }

 private:
  struct Arm {
    double plays = 0;
    double total = 0;  // of the outcomes of those plays
  };
  std::vector<Arm> arms_;
};

int main() {
  std::map<int, Cucb> runs;  // which take turns
  serve([&runs](const json& request) -> json {
    const std::string call = request.at("call");
    if (call == "describe") {
      return {{"name", "cucb-cpp"}};
    }
    const int run = request.at("run");
    if (call == "select") {
      return runs.at(run).select(request);
    }
    if (call == "start") {
      runs.insert_or_assign(run, Cucb(request));
    } else {
      runs.at(run).observe(request);
    }
    return json::object();
  });
}
