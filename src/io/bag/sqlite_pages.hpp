// Finds the rows of rosbag2's `messages` table in the pages of a database that is cut short.
// Our own code, because SQLite reaches rows only through a tree that may lie beyond the cut.
#pragma once

#include <cstdint>
#include <string>

#include "io/bag/binary_file.hpp"
#include "io/bag/container.hpp"

namespace footing {

class SqlitePages {
 public:
  explicit SqlitePages(const std::string& path);

  // Whether the file is shorter than its header says.
  bool cut_short() const { return cut_short_; }
  std::int64_t file_size() const { return file_.size(); }

  // As Container::read(). A position is the number of a page, from 1.
  void read(std::int64_t first, std::int64_t last, const ChannelSet& wanted,
            const Container::Visit& visit);

 private:
  void read_cell(std::int64_t page, std::string_view cell, const ChannelSet& wanted,
                 const Container::Visit& visit);
  bool append_overflow(std::int64_t page, std::size_t count);
  std::string_view read_page(std::int64_t page);

  BinaryFile file_;
  std::size_t page_size_ = 0;
  std::size_t usable_size_ = 0;
  std::int64_t pages_ = 0;
  bool cut_short_ = false;
  std::string leaf_;
  std::string data_;
};

}  // namespace footing
