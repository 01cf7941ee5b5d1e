#include "io/messages/naming.hpp"

#include <algorithm>
#include <cctype>
#include <set>

#include "io/text/strings.hpp"

namespace footing {
namespace {

using Words = std::set<std::string>;

Words words_of(std::string_view name) {
  Words words;
  std::string word;
  for (const char c : lower_case(name) + '/') {
    if (std::isalnum(static_cast<unsigned char>(c)) != 0) {
      word += c;
    } else if (!word.empty()) {
      words.insert(word == "left" || word == "right" ? word.substr(0, 1) : word);
      word.clear();
    }
  }
  return words;
}

// The words of a foot's name that not all feet have.
Words own_words(const std::string& foot, const std::vector<std::string>& feet) {
  Words own;
  for (const std::string& word : words_of(foot)) {
    const auto lacks = [&](const std::string& other) { return words_of(other).count(word) == 0; };
    if (std::any_of(feet.begin(), feet.end(), lacks)) own.insert(word);
  }
  return own;
}

}  // namespace

bool mentions(std::string_view name, std::initializer_list<std::string_view> texts) {
  const std::string lower = lower_case(name);
  return std::any_of(texts.begin(), texts.end(),
                     [&](std::string_view text) { return lower.find(text) != std::string::npos; });
}

bool has_word(std::string_view name, std::initializer_list<const char*> words) {
  const Words own = words_of(name);
  return std::any_of(words.begin(), words.end(), [&](const char* word) { return own.count(word); });
}

std::string corner_of(std::string_view foot) {
  if (has_word(foot, {"fl", "lf"})) return "FL";
  if (has_word(foot, {"fr", "rf"})) return "FR";
  if (has_word(foot, {"rl", "lr", "hl", "lh", "bl", "lb"})) return "RL";
  if (has_word(foot, {"rr", "hr", "rh", "br", "rb"})) return "RR";
  const bool front = has_word(foot, {"front", "fore"});
  const bool left = has_word(foot, {"l"});
  if (front == has_word(foot, {"rear", "hind", "back"}) || left == has_word(foot, {"r"})) return "";
  return {front ? 'F' : 'R', left ? 'L' : 'R'};
}

std::vector<std::size_t> match_feet(const std::vector<std::string>& feet,
                                    const std::vector<std::string>& names) {
  std::vector<std::size_t> matches;
  for (const std::string& foot : feet) {
    const Words own = own_words(foot, feet);
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < names.size(); ++i) {
      const Words words = words_of(names[i]);
      if (std::includes(words.begin(), words.end(), own.begin(), own.end())) found.push_back(i);
    }
    if (found.size() != 1 || std::count(matches.begin(), matches.end(), found[0]) > 0) return {};
    matches.push_back(found[0]);
  }
  return matches;
}

std::string printable(std::string_view name) {
  constexpr std::size_t kLongest = 200;
  std::string text(name.substr(0, kLongest));
  for (char& c : text) {
    if (c < ' ' || c > '~') c = '?';
  }
  return name.size() > kLongest ? text + "..." : text;
}

}  // namespace footing
