// Config, load_config and settings. Every key and its type come from the core's declaration.
#include "footing/config.hpp"

#include <nanobind/stl/string.h>

#include <string>
#include <vector>

#include "bindings.hpp"
#include "core/config/setting.hpp"
#include "footing/load.hpp"
#include "paths.hpp"

namespace footing::python {
namespace {

using namespace nb::literals;
using ValuesByKey = nb::typed<nb::dict, nb::str, nb::any>;

std::string to_text(nb::handle value) { return nb::str(value).c_str(); }

bool is_list(nb::handle value) {
  // NumPy's scalars and arrays of no dimension are iterable by type, but hold one number.
  if (nb::hasattr(value, "ndim")) return nb::cast<int>(value.attr("ndim")) > 0;
  return nb::isinstance<nb::list>(value) || nb::isinstance<nb::tuple>(value);
}

// Takes dotted keys, and dicts nested as in a YAML file.
void assign(Config& config, const std::string& key, nb::handle value) {
  if (nb::isinstance<nb::dict>(value)) {
    for (const auto [name, inner] : nb::borrow<nb::dict>(value)) {
      assign(config, (key.empty() ? "" : key + ".") + to_text(name), inner);
    }
  } else if (value.is_none()) {
    config.set(key, find_setting(key).fallback);
  } else if (is_list(value)) {
    std::vector<std::string> items;
    for (const nb::handle item : value) items.push_back(to_text(item));
    config.set_list(key, items);
  } else {
    config.set(key, to_text(value));
  }
}

// Changes all of the settings or none, and keeps the model in step with `robot.urdf`.
void update(Config& config, const std::string& key, nb::handle value) {
  Config changed = config;
  assign(changed, key, value);
  if (const std::string urdf = changed.text("robot.urdf"); urdf != config.text("robot.urdf")) {
    changed.model = urdf.empty() ? RobotModel{} : load_urdf(urdf);
  }
  config = std::move(changed);
}

nb::typed<nb::object, nb::any> value_of(const Config& config, const std::string& key) {
  const Kind kind = find_setting(key).kind;
  nb::list items;
  if (kind == Kind::Names) {
    for (const std::string& name : config.list(key)) items.append(name);
    return nb::object(items);
  }
  if (!config.has(key)) return nb::none();
  switch (kind) {
    case Kind::Flag:
      return nb::cast(config.flag(key));
    case Kind::Integer:
      return nb::cast(config.integer(key));
    case Kind::Number:
      return nb::cast(config.number(key));
    case Kind::Vector:
    case Kind::Numbers:
      for (const double number : config.numbers(key)) items.append(number);
      return nb::object(items);
    default:
      return nb::cast(config.text(key));
  }
}

nb::str config_repr(const Config& config) {
  const Config defaults;
  const nb::dict changed;
  for (const Setting& setting : all_settings()) {
    const std::string key(setting.key);
    const nb::object value = value_of(config, key);
    if (!value.equal(value_of(defaults, key))) changed[key.c_str()] = value;
  }
  for (const std::string& key : config.keys()) {
    // A named source's key is not among those, and even its default declares the source.
    if (find_setting(key).key != key) changed[key.c_str()] = value_of(config, key);
  }
  return nb::str("footing.Config({!r})").format(changed);
}

nb::typed<nb::dict, nb::str, nb::str> describe_settings() {
  nb::dict descriptions;
  for (const Setting& setting : all_settings()) {
    std::string text(setting.help);
    if (!setting.unit.empty()) {
      text +=
          (setting.kind == Kind::Choice ? " One of " : " In ") + std::string(setting.unit) + ".";
    }
    if (!setting.fallback.empty()) text += " Default: " + std::string(setting.fallback) + ".";
    descriptions[nb::str(setting.key.data(), setting.key.size())] = text;
  }
  return descriptions;
}

}  // namespace

void bind_config(nb::module_& module) {
  const auto changed = [](Config config, const ValuesByKey& values) {
    update(config, "", values);
    return config;
  };
  nb::class_<Config>(module, "Config",
                     "Every setting by its key, such as config['estimator.window'].\n\n"
                     "An unknown key or an unfit value raises Error. None restores the default.")
      .def(nb::init<>())
      .def(
          "__init__",
          [changed](Config* self, const ValuesByKey& values) {
            new (self) Config(changed({}, values));
          },
          "values"_a, "Takes dotted keys, or dicts nested as in a YAML file.")
      .def("__getitem__", &value_of, "key"_a)
      .def("__setitem__", &update, "key"_a, "value"_a.none())
      .def("changed", changed, "values"_a, "A copy with these settings changed.")
      .def("__repr__", &config_repr);

  module.def(
      "load_config",
      [](const PathLike& file, const nb::args& more) {
        std::vector<std::string> files{to_path(file)};
        for (const nb::handle other : more) files.push_back(to_path(other));
        return load_configs(files);
      },
      nb::sig("def load_config(file: str | os.PathLike[str], /, *more: str | os.PathLike[str]) "
              "-> Config"),
      "Reads each YAML file in turn, then the URDF that they name. Later files win.");
  module.def("settings", &describe_settings, "The key of every setting, with what it does.");
}

}  // namespace footing::python
