#include "cli/parse.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>

#include "driver/suggest.hpp"

namespace nestflow::cli {
namespace {

void store(const Option& option, const std::string& value) {
  const std::string name = option.spellings().back();
  if (!option.known.empty() && std::ranges::find(option.known, value) == option.known.end()) {
    driver::throw_unknown(name.substr(name.find_first_not_of('-')), value, option.known);
  }
  if (auto* const* text = std::get_if<std::string*>(&option.target)) {
    **text = value;
  } else if (auto* const* number = std::get_if<std::uint64_t*>(&option.target)) {
    **number = parse_number(name, value);
  } else {
    std::get<std::vector<std::string>*>(option.target)->push_back(value);
  }
}

CLI::Option* add_to(CLI::App& app, const Option& option) {
  if (std::holds_alternative<bool*>(option.target)) return app.add_flag(option.names);
  CLI::Option* added = app.add_option(option.names)->type_name(option.placeholder)->take_all();
  if (option.positional() && option.repeatable()) added->expected(0, -1)->allow_extra_args();
  return option.commas ? added->delimiter(',') : added;
}

[[noreturn]] void throw_surplus(const Arguments& arguments, const std::string& word) {
  if (!word.starts_with('-') || word == "-") throw Error("unexpected argument '" + word + "'");
  std::vector<std::string> known{"--help"};
  for (const Option& option : arguments.options) {
    if (option.spellings().back().starts_with("--")) known.push_back(option.spellings().back());
  }
  driver::throw_unknown("option", word.substr(0, word.find('=')), known);
}

}  // namespace

std::uint64_t parse_number(const std::string& option, const std::string& text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error == std::errc::result_out_of_range)
    throw Error("the number '" + text + "' is too large for " + option);
  if (error != std::errc() || end != text.data() + text.size()) {
    throw Error(option + " takes a whole number, 0 or more, and '" + text + "' is none");
  }
  return number;
}

void parse(const Arguments& arguments, std::vector<std::string> words) {
  if (const auto dashes = std::ranges::find(words, "--");
      dashes != words.end() && arguments.compiler_flags != nullptr) {
    arguments.compiler_flags->assign(dashes + 1, words.end());
    words.erase(dashes, words.end());
  }

  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  std::vector<const CLI::Option*> parsed;
  parsed.reserve(arguments.options.size());
  for (const Option& option : arguments.options) parsed.push_back(add_to(app, option));
  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string message = error.what();
    throw Error(message.ends_with("missing") ? message.substr(0, message.find(':')) + " needs a value"
                                             : message);
  } catch (const CLI::ParseError& error) {
    throw Error(error.what());
  }

  // A mistyped option comes first: it is why its value is surplus, or why another option is missing.
  std::vector<std::string> surplus = app.remaining();
  std::erase(surplus, "--");
  std::ranges::stable_partition(surplus, [](const std::string& word) { return word.starts_with('-'); });
  if (!surplus.empty()) throw_surplus(arguments, surplus.front());

  for (std::size_t k = 0; k < parsed.size(); ++k) {
    const Option& option = arguments.options[k];
    const std::vector<std::string>& values = parsed[k]->results();
    if (values.empty()) {
      if (option.needed)
        throw Error(option.spellings().back() + " is required" + driver::choices_hint(option.known));
    } else if (auto* const* flag = std::get_if<bool*>(&option.target)) {
      **flag = values.back() != "false" && values.back() != "0";
    } else {
      if (option.repeatable()) std::get<std::vector<std::string>*>(option.target)->clear();
      for (const std::string& value : values) store(option, value);
    }
  }
}

}  // namespace nestflow::cli
