#include "io/config/xml_outline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <vector>

#include "footing/config.hpp"
#include "io/text/strings.hpp"

namespace footing {
namespace {

constexpr std::size_t kNone = std::string_view::npos;
constexpr std::string_view kSpace = " \t\n";
constexpr int kMaxAttributes = 100;

bool is_name_start(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

// A file without these has no macros to expand. Some expanded ones keep a stray call of a macro.
bool is_xacro_directive(std::string_view tag) {
  return tag == "xacro:include" || tag == "xacro:macro" || tag == "xacro:property" ||
         tag == "xacro:arg" || tag == "xacro:if" || tag == "xacro:unless";
}

class Outliner {
 public:
  Outliner(const std::string& file, std::string_view text) : file_(file), text_(text) {}

  std::string outline() {
    while ((at_ = text_.find('<', at_)) != kNone) {
      if (take("<!--")) {
        take_until("-->");
      } else if (take("<![CDATA[")) {
        take_until("]]>");
      } else if (take("<?") || take("<!")) {
        take_until(">");
      } else if (take("</")) {
        close_element();
      } else {
        open_element();
      }
    }
    if (!open_.empty()) fail(fmt::format("ends before {} is closed", excerpt(open_.back())));
    return outline_;
  }

 private:
  void open_element() {
    take("<");
    const std::string_view name = take_name();
    if (is_xacro_directive(name)) fail("is xacro; expand it first: xacro FILE > robot.urdf");
    if (open_.size() == kMaxXmlDepth) fail(fmt::format("nests deeper than {}", kMaxXmlDepth));
    outline_.append("<").append(name);
    for (int attributes = 0; !take(">"); ++attributes) {
      if (take("/>")) {
        outline_ += "/>";
        return;
      }
      if (attributes == kMaxAttributes) fail(fmt::format("has over {} attributes", kMaxAttributes));
      copy_attribute();
    }
    outline_ += '>';
    open_.push_back(name);
  }

  void copy_attribute() {
    const std::string_view name = take_name();
    const bool assigned = take("=");
    const std::string_view quote = text_.substr(at_, 1);
    if (!assigned || (quote != "\"" && quote != "'")) {
      fail(fmt::format("{} needs a value in plain quotes", excerpt(name)));
    }
    ++at_;
    std::string value(take_until(quote));
    std::replace_if(value.begin(), value.end(), [](char c) { return c == '\t' || c == '\n'; }, ' ');
    outline_.append(" ").append(name).append("=").append(quote);
    // Each "<" that is left is then a tag that was counted here.
    for (const char c : value) outline_ += c == '<' ? "&lt;" : std::string(1, c);
    outline_ += quote;
  }

  void close_element() {
    const std::string_view name = take_name();
    if (open_.empty() || open_.back() != name || !take(">")) {
      fail(fmt::format("{} is closed here, but {} is open", excerpt(name),
                       open_.empty() ? "nothing" : excerpt(open_.back())));
    }
    open_.pop_back();
    outline_.append("</").append(name).append(">");
  }

  // Each of these also passes the white space that follows.
  bool take(std::string_view expected) {
    if (text_.substr(at_, expected.size()) != expected) return false;
    skip_to(at_ + expected.size());
    return true;
  }

  std::string_view take_name() {
    const std::size_t end = std::min(text_.find_first_of(" \t\n<>/=\"'", at_), text_.size());
    const std::string_view name = text_.substr(at_, end - at_);
    if (at_ == text_.size()) fail("ends before its last tag is closed");
    if (name.empty() || !is_name_start(name[0])) {
      fail("is not valid XML at " + excerpt(text_.substr(at_)));
    }
    skip_to(end);
    return name;
  }

  std::string_view take_until(std::string_view closing) {
    const std::size_t end = text_.find(closing, at_);
    if (end == kNone) fail(fmt::format("the closing {} is missing", closing));
    const std::string_view inside = text_.substr(at_, end - at_);
    skip_to(end + closing.size());
    return inside;
  }

  void skip_to(std::size_t at) {
    at_ = std::min(text_.find_first_not_of(kSpace, at), text_.size());
  }

  [[noreturn]] void fail(const std::string& problem) const {
    const std::string_view before = text_.substr(0, std::min(at_, text_.size() - 1));
    const auto line = 1 + std::count(before.begin(), before.end(), '\n');
    throw Error(fmt::format("{}:{}: {}", file_, line, problem));
  }

  const std::string& file_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::vector<std::string_view> open_;
  std::string outline_;
};

}  // namespace

std::string xml_outline(const std::string& file, const std::string& text) {
  return Outliner(file, text).outline();
}

}  // namespace footing
