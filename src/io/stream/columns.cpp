#include "io/stream/columns.hpp"

namespace footing {

Columns suffixed(const Columns& names, const Columns& suffixes) {
  Columns columns;
  for (const std::string& name : names) {
    for (const std::string& suffix : suffixes) columns.push_back(name + suffix);
  }
  return columns;
}

Columns xyz_columns(const std::string& prefix) { return suffixed({prefix}, {"x", "y", "z"}); }

std::vector<Columns> position_aliases() {
  return {xyz_columns("p_RS_R_"), xyz_columns("t"), xyz_columns("")};
}

Columns matrix_columns(const std::string& prefix) {
  return suffixed({prefix}, {"11", "12", "13", "21", "22", "23", "31", "32", "33"});
}

Columns covariance_columns() { return matrix_columns("cov_p") + matrix_columns("cov_r"); }

}  // namespace footing
