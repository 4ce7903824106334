// The loop that a C++ plugin needs to speak with `cobrah bridge`, as docs/reference/bridge.md specifies.
#pragma once

#include <exception>
#include <functional>
#include <iostream>
#include <string>

#include <nlohmann/json.hpp>

using json = nlohmann::json;

// Answers each request on standard input, until that ends. An exception fails the run, with its message.
inline void serve(const std::function<json(const json& request)>& answer) {
  for (std::string line; std::getline(std::cin, line);) {
    json reply;
    try {
      reply = answer(json::parse(line));
    } catch (const std::exception& error) {
      reply = {{"error", error.what()}};
    }
    std::cout << reply << '\n' << std::flush;
  }
}
