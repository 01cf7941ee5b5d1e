#include "io/stream/streams.hpp"

#include <limits>
#include <utility>

#include "core/math/time.hpp"

namespace footing {
namespace {

using Fields = std::vector<Field>;

// Each type of member, to numbers and back.

void get_numbers(double value, std::vector<double>& out) { out.push_back(value); }
void set_numbers(double& value, const double* in, std::size_t /*count*/) { value = *in; }

template <int Width>
void get_numbers(const Eigen::Matrix<double, 3, Width>& matrix, std::vector<double>& out) {
  for (int i = 0; i < 3 * Width; ++i) out.push_back(matrix(i / Width, i % Width));
}
template <int Width>
void set_numbers(Eigen::Matrix<double, 3, Width>& matrix, const double* in, std::size_t /*count*/) {
  for (int i = 0; i < 3 * Width; ++i) matrix(i / Width, i % Width) = in[i];
}

template <int Capacity>
void get_numbers(const Values<Capacity>& values, std::vector<double>& out) {
  for (int i = 0; i < values.size(); ++i) {
    out.push_back(i < Capacity ? values[i] : std::numeric_limits<double>::quiet_NaN());
  }
}
template <int Capacity>
void set_numbers(Values<Capacity>& values, const double* in, std::size_t count) {
  values = Values<Capacity>(in, count);
}

template <class Kind, class Member>
Field field(const char* name, Member Kind::* member, std::vector<std::size_t> shape,
            Columns columns, std::vector<Columns> aliases = {}) {
  Field made;
  made.name = name;
  made.shape = std::move(shape);
  made.columns = std::move(columns);
  made.aliases = std::move(aliases);
  made.get = [member](const Sample& sample, std::vector<double>& out) {
    get_numbers(std::get<Kind>(sample).*member, out);
  };
  made.set = [member, count = made.columns.size()](Sample& sample, const double* in) {
    set_numbers(std::get<Kind>(sample).*member, in, count);
  };
  return made;
}

Field optional_field(Field made) {
  made.is_optional = true;
  return made;
}

// It is written as a matrix, because the way to a quaternion and back would change its bits.
template <class Kind>
Field rotation_field(const char* name, Eigen::Matrix3d Kind::* member) {
  Field made = field(name, member, {3, 3}, matrix_columns("r"));
  made.is_rotation = true;
  return made;
}

Need if_present(const Config& /*config*/, const Names& /*names*/) { return {true, ""}; }

Need if_contact_source(const char* choice, const Config& config, const Names& names) {
  const std::string source = config.text("contact.source");
  if (names.feet.empty()) return {};
  return source == choice ? Need{true, "contact.source: " + source} : Need{source == "auto", ""};
}

struct StreamEntry {
  const char* name;
  Fields (*fields)(const Names&);
  Need (*need)(const Config&, const Names&);
};

// In the order of Sample's alternatives. The aliases are the names in EuRoC's and TUM's files.
// clang-format off
constexpr std::array<StreamEntry, kStreamCount> kStreamEntries{{
  {"imu",
   [](const Names&) -> Fields {
     return {field("gyro", &ImuSample::gyro, {3}, xyz_columns("w"), {xyz_columns("w_RS_S_")}),
             field("accel", &ImuSample::accel, {3}, xyz_columns("a"), {xyz_columns("a_RS_S_")})};
   },
   [](const Config&, const Names&) { return Need{true, "every log"}; }},

  {"joints",
   [](const Names& names) -> Fields {
     const auto each = [&](const char* name, JointValues JointSample::* member, const char* suffix) {
       return field(name, member, {names.joints.size()}, suffixed(names.joints, {suffix}));
     };
     return {each("position", &JointSample::position, ".pos"),
             optional_field(each("velocity", &JointSample::velocity, ".vel")),
             optional_field(each("effort", &JointSample::effort, ".effort"))};
   },
   [](const Config&, const Names& names) {
     return names.joints.empty() ? Need{} : Need{true, "a robot with joints"};
   }},

  {"feet",
   [](const Names& names) -> Fields {
     return {field("p_IF", &FeetSample::p_IF, {names.feet.size(), 3},
                   suffixed(names.feet, {".x", ".y", ".z"}))};
   },
   [](const Config& config, const Names& names) {
     const bool needed = !names.feet.empty() && config.model.links.empty();
     return needed ? Need{true, "robot.feet without robot.urdf"} : Need{};
   }},

  {"contacts",
   [](const Names& names) -> Fields {
     return {field("contact", &ContactSample::contact, {names.feet.size()}, names.feet)};
   },
   [](const Config& config, const Names& names) { return if_contact_source("flags", config, names); }},

  {"forces",
   [](const Names& names) -> Fields {
     return {field("force", &ForceSample::force, {names.feet.size()}, names.feet)};
   },
   [](const Config& config, const Names& names) { return if_contact_source("forces", config, names); }},

  {"poses",
   [](const Names&) -> Fields {
     return {field("p_VC", &PoseSample::p_VC, {3}, xyz_columns("p"), position_aliases()),
             rotation_field("R_VC", &PoseSample::R_VC),
             optional_field(field("position_covariance", &PoseSample::position_covariance,
                                  {3, 3}, matrix_columns("cov_p"))),
             optional_field(field("orientation_covariance", &PoseSample::orientation_covariance,
                                  {3, 3}, matrix_columns("cov_r")))};
   },
   if_present},

  {"range",
   [](const Names&) -> Fields { return {field("range", &RangeSample::range, {}, {"range"})}; },
   if_present},

  {"attitude",
   [](const Names&) -> Fields { return {rotation_field("R_WI", &AttitudeSample::R_WI)}; },
   [](const Config& config, const Names&) {
     const bool needed = config.text("attitude.source") == "external";
     return needed ? Need{true, "attitude.source: external"} : Need{};
   }},
}};
// clang-format on

static_assert(kStreamEntries.back().name != nullptr, "each type of Sample needs an entry");

Fields source_fields(const NamedSource& source) {
  const auto covariance = [](const char* name, auto member, const char* prefix) {
    return optional_field(field(name, member, {3, 3}, matrix_columns(prefix)));
  };
  if (source.gives_velocities()) {
    return {
        field("v_WS_S", &VelocitySample::v_WS_S, {3}, xyz_columns("body_v"), {xyz_columns("v")}),
        covariance("covariance", &VelocitySample::covariance, "cov_v")};
  }
  const Field position = field("p_MS", &FixSample::p_MS, {3}, xyz_columns("p"), position_aliases());
  const Field of_position =
      covariance("position_covariance", &FixSample::position_covariance, "cov_p");
  if (!source.gives_poses()) return {position, of_position};
  return {position, rotation_field("R_MS", &FixSample::R_MS), of_position,
          covariance("orientation_covariance", &FixSample::orientation_covariance, "cov_r")};
}

template <std::size_t... Stream>
constexpr std::array<const char*, kStreamCount> entry_names(
    std::index_sequence<Stream...> /*all*/) {
  return {kStreamEntries[Stream].name...};
}

template <std::size_t... Stream>
void emplace_one_of(Sample& sample, std::size_t stream, Time t,
                    std::index_sequence<Stream...> /*all*/) {
  ((Stream == stream ? void(sample.emplace<Stream>().t = t) : void()), ...);
}

}  // namespace

const std::array<const char*, kStreamCount> kStreamNames =
    entry_names(std::make_index_sequence<kStreamCount>());

std::size_t stream_of(const Sample& sample) {
  if (const auto* fix = std::get_if<FixSample>(&sample)) return kStreamCount + fix->source;
  if (const auto* own = std::get_if<VelocitySample>(&sample)) return kStreamCount + own->source;
  return sample.index();
}

const NamedSource* source_of(std::size_t stream, const Names& names) {
  return stream < kStreamCount ? nullptr : &names.sources.at(stream - kStreamCount);
}

std::string stream_name(std::size_t stream, const Names& names) {
  const NamedSource* source = source_of(stream, names);
  return source == nullptr ? kStreamNames[stream] : source->name;
}

Fields fields_of(std::size_t stream, const Names& names) {
  const NamedSource* source = source_of(stream, names);
  return source == nullptr ? kStreamEntries[stream].fields(names) : source_fields(*source);
}

void reset_sample(Sample& sample, std::size_t stream, const Names& names, Time t) {
  const NamedSource* source = source_of(stream, names);
  if (source == nullptr) {
    emplace_one_of(sample, stream, t, std::make_index_sequence<kStreamCount>());
  } else if (source->gives_velocities()) {
    sample = VelocitySample{t, static_cast<int>(stream - kStreamCount)};
  } else {
    sample = FixSample{t, static_cast<int>(stream - kStreamCount)};
  }
}

Need need_of(std::size_t stream, const Config& config, const Names& names) {
  return stream < kStreamCount ? kStreamEntries[stream].need(config, names)
                               : if_present(config, names);
}

std::string given_file(std::size_t stream, const Config& config, const Names& names) {
  if (const NamedSource* source = source_of(stream, names)) return config.text(source->key("file"));
  return stream == stream_of<PoseSample>() ? config.text("vision.poses") : "";
}

Time latency_of(std::size_t stream, const Config& config, const Names& names) {
  if (const NamedSource* source = source_of(stream, names)) {
    return to_nanoseconds(config.number(source->key("latency")));
  }
  return stream == stream_of<PoseSample>() ? to_nanoseconds(config.number("vision.latency")) : 0;
}

}  // namespace footing
