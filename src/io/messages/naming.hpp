// What the names of topics and links give away.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace footing {

// Whether the name holds one of these lower-case texts, in any letter case.
bool mentions(std::string_view name, std::initializer_list<std::string_view> texts);

// The same for whole words: "/zed/vo" has "vo", and "/servo" has not.
bool has_word(std::string_view name, std::initializer_list<const char*> words);

// "FL", "FR", "RL" or "RR" for a quadruped's foot, as for "lh_foot" or "front_left_toe"; else
// empty.
std::string corner_of(std::string_view foot);

// For each foot, the index of the one name that is about it, as "/fl/wrench" is about "FL_foot".
// Empty if that cannot be told for every foot.
std::vector<std::size_t> match_feet(const std::vector<std::string>& feet,
                                    const std::vector<std::string>& names);

// A name from a file or the network, made fit for a terminal: short, with no control characters.
std::string printable(std::string_view name);

}  // namespace footing
