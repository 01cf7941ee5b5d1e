// rosbag2's sqlite3 storage. It needs only the columns that every version of its schema has.
#include <fmt/format.h>
#include <sqlite3.h>

#include <filesystem>
#include <limits>

#include "io/bag/container.hpp"
#include "io/bag/limits.hpp"
#include "io/bag/sqlite_pages.hpp"
#include "io/messages/naming.hpp"

namespace footing {
namespace {

using Database = std::unique_ptr<sqlite3, decltype(&sqlite3_close)>;
using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

// Immutable, so that SQLite neither locks the bag nor leaves files beside it.
std::string immutable_uri(const std::string& path) {
  std::string uri = "file://";
  for (const char c : std::filesystem::absolute(path).string()) {
    uri += c == '/' ? "/" : fmt::format("%{:02x}", static_cast<unsigned char>(c));
  }
  return uri + "?immutable=1";
}

std::string_view column_bytes(const Statement& statement, int column) {
  const void* bytes = sqlite3_column_blob(statement.get(), column);
  const std::size_t size = sqlite3_column_bytes(statement.get(), column);
  return bytes == nullptr ? "" : std::string_view(static_cast<const char*>(bytes), size);
}

Database open_database(const std::string& uri, int flags) {
  sqlite3* handle = nullptr;
  sqlite3_open_v2(uri.c_str(), &handle, flags | SQLITE_OPEN_NOMUTEX, nullptr);
  Database database(handle, sqlite3_close);
  if (!database) throw std::bad_alloc();
  // A view is a program, which need not end.
  sqlite3_db_config(handle, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  sqlite3_db_config(handle, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
  // Without this, SQLite reads nothing of a file that is shorter than its header says.
  sqlite3_db_config(handle, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
  sqlite3_limit(handle, SQLITE_LIMIT_LENGTH, static_cast<int>(kLargestChunk));
  return database;
}

class SqliteBag final : public Container {
 public:
  SqliteBag(const std::string& path, const std::string& name, Warnings& warnings)
      : Container(name, warnings),
        pages_(path),
        database_(open_database(immutable_uri(path), SQLITE_OPEN_READONLY | SQLITE_OPEN_URI)),
        by_pages_(pages_.cut_short()) {
    if (by_pages_) warn_cut(pages_.file_size());
    read_topics();
    if (!by_pages_) {
      messages_ = prepare(
          "SELECT rowid, topic_id, timestamp FROM messages NOT INDEXED "
          "WHERE rowid BETWEEN ? AND ? ORDER BY rowid");
      data_ = prepare("SELECT data FROM messages WHERE rowid = ?");
      scan(0);
      if (!failed_) return;
      warn("the database is damaged; read as far as its pages allow");
      by_pages_ = true;
    }
    scan(1);
  }

  void read(std::int64_t first, std::int64_t last, const ChannelSet& wanted,
            const Visit& visit) override {
    if (by_pages_) return pages_.read(first, last, wanted, visit);
    sqlite3_stmt* rows = messages_.get();
    sqlite3_reset(rows);
    sqlite3_bind_int64(rows, 1, first);
    sqlite3_bind_int64(rows, 2, last);
    std::int64_t previous = first - 1;
    int result = SQLITE_OK;
    while ((result = sqlite3_step(rows)) == SQLITE_ROW) {
      StoredMessage message{sqlite3_column_int64(rows, 0),
                            static_cast<std::uint32_t>(sqlite3_column_int64(rows, 1)),
                            record_time(std::max<Time>(sqlite3_column_int64(rows, 2), 0)),
                            {}};
      if (message.position <= previous) break;  // a damaged tree can lead in circles
      previous = message.position;
      // Fetched apart, so that images and point clouds are never loaded.
      if (may_include(wanted, message.channel)) message.bytes = data_at(message.position);
      visit(message);
    }
    failed_ = result != SQLITE_DONE;
  }

 private:
  Statement prepare(const char* query) {
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(database_.get(), query, -1, &statement, nullptr) != SQLITE_OK) {
      refuse(fmt::format("not a rosbag2 database, or too damaged to read ({})",
                         printable(sqlite3_errmsg(database_.get()))));
    }
    return {statement, sqlite3_finalize};
  }

  void read_topics() {
    const Statement topics = prepare("SELECT id, name, type, serialization_format FROM topics");
    for (std::size_t row = 0; row <= kMostChannels; ++row) {
      if (sqlite3_step(topics.get()) != SQLITE_ROW) break;
      define_channel(static_cast<std::uint32_t>(sqlite3_column_int64(topics.get(), 0)),
                     column_bytes(topics, 1), column_bytes(topics, 2), column_bytes(topics, 3),
                     definition_of(column_bytes(topics, 2)));
    }
  }

  // Empty in a bag from before ROS 2 Iron, which has no such table.
  std::string definition_of(std::string_view type) {
    if (!is_vendors(message_type(type))) return "";
    sqlite3_stmt* query = nullptr;
    sqlite3_prepare_v2(database_.get(),
                       "SELECT encoded_message_definition FROM message_definitions "
                       "WHERE topic_type = ? AND encoding = 'ros2msg'",
                       -1, &query, nullptr);
    const Statement found(query, sqlite3_finalize);
    if (!found) return "";
    sqlite3_bind_text(query, 1, type.data(), static_cast<int>(type.size()), nullptr);
    return std::string(sqlite3_step(query) == SQLITE_ROW ? column_bytes(found, 0) : "");
  }

  // Empty if it cannot be read, which Converter counts.
  std::string_view data_at(std::int64_t row) {
    sqlite3_reset(data_.get());
    sqlite3_bind_int64(data_.get(), 1, row);
    return sqlite3_step(data_.get()) == SQLITE_ROW ? column_bytes(data_, 0) : "";
  }

  SqlitePages pages_;
  Database database_;
  Statement messages_{nullptr, sqlite3_finalize};
  Statement data_{nullptr, sqlite3_finalize};
  bool by_pages_;
  bool failed_ = false;
};

}  // namespace

std::unique_ptr<Container> open_sqlite(const std::string& path, const std::string& name,
                                       Warnings& warnings) {
  return std::make_unique<SqliteBag>(path, name, warnings);
}

void replay_write_ahead_log(const std::string& path) {
  const Database database = open_database(path, SQLITE_OPEN_READWRITE);
  sqlite3_exec(database.get(), "PRAGMA wal_checkpoint(TRUNCATE)", nullptr, nullptr, nullptr);
}

}  // namespace footing
