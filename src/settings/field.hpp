// One declaration of an option, from which its flag, key, help and check follow.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "lightkiln/error.hpp"
#include "settings/values.hpp"

namespace lightkiln {

/// What a field's value looks like in JSON.
struct ValueShape {
  enum class Kind { number, whole, toggle, choice, text, path, numbers, names, numbers_or_path, number_or_auto };

  Kind kind = Kind::text;
  double least = 0;
  double most = 0;
  std::size_t count = 0;  ///< Of numbers, or of each run of them if `repeats`.
  bool repeats = false;   ///< Its flag may be given again, to add to it.
  std::vector<std::string_view> names;
};

/// One setting, from which come its flag, its key, its help, its validation, its schema and its entry in the manifest.
template <class Owner>
struct Field {
  std::string_view name;
  std::string value_name;  ///< For --help. Empty for a switch, which has the flag --no-NAME too.
  std::string_view help;
  ValueShape shape;
  /// Throws Failure::usage with what it expected.
  std::function<void(std::string_view, Owner&)> parse;
  /// What parse() would take to give the owner's value, or nothing if that is undecided.
  std::function<std::optional<std::string>(const Owner&)> print;
  std::string_view group;  ///< Its heading in --help.
};

template <class Owner>
using Fields = std::vector<Field<Owner>>;

/// Throws Failure::usage, naming the flag and the value.
template <class Owner>
void set_option(const Field<Owner>& option, std::string_view text, Owner& owner) {
  try {
    option.parse(text, owner);
  } catch (const Error& error) {
    throw Error(Failure::usage, fmt::format("--{} cannot be \"{:.80}\"; {}", option.name, text, error.what()));
  }
}

/// Gives `owner` every value that `other` decides.
template <class Owner>
void override_fields(const Fields<Owner>& fields, const Owner& other, Owner& owner) {
  for (const Field<Owner>& field : fields) {
    if (const std::optional<std::string> text = field.print(other)) set_option(field, *text, owner);
  }
}

namespace field {

using Kind = ValueShape::Kind;
using Text = std::optional<std::string>;

template <class Value>
Value plain_type(const std::optional<Value>&);
template <class Value>
Value plain_type(const Value&);
template <class Member>
using Plain = decltype(plain_type(std::declval<Member>()));

/// A field of a member that may be optional, from how its plain value is read and written.
template <class Owner, class Member, class Read, class Write>
Field<Owner> make(std::string_view name, Member Owner::*member, std::string value_name, std::string_view help,
                  ValueShape shape, const Read& read, const Write& write) {
  const auto print = [=](const Owner& owner) -> Text {
    const std::optional<Plain<Member>> value = owner.*member;
    return value ? Text(write(*value)) : std::nullopt;
  };
  return {name,
          std::move(value_name),
          help,
          std::move(shape),
          [=](std::string_view text, Owner& owner) { owner.*member = read(text); },
          print};
}

template <class Owner, class Member>
Field<Owner> number(std::string_view name, Member Owner::*member, double least, double most, std::string_view help,
                    std::string value_name = "N") {
  using Value = Plain<Member>;
  constexpr bool whole = std::is_integral_v<Value>;
  return make(
      name, member, std::move(value_name), help, {whole ? Kind::whole : Kind::number, least, most},
      [=](std::string_view text) {
        return static_cast<Value>((whole ? parse_whole_number : parse_number)(text, least, most));
      },
      [](Value value) { return fmt::format("{}", value); });
}

/// An enum or, with the names "false" and "true", a bool.
template <class Owner, class Member>
Field<Owner> choice(std::string_view name, Member Owner::*member, std::span<const std::string_view> listed,
                    std::string_view help) {
  using Value = Plain<Member>;
  const std::vector<std::string_view> names(listed.begin(), listed.end());
  constexpr bool is_switch = std::is_same_v<Value, bool>;
  return make(
      name, member, is_switch ? "" : join(names, "|"), help,
      {.kind = is_switch ? Kind::toggle : Kind::choice, .names = names},
      [=](std::string_view text) { return static_cast<Value>(parse_choice(text, names)); },
      [=](Value value) {
        return std::string(static_cast<std::size_t>(value) < names.size() ? names[static_cast<std::size_t>(value)]
                                                                          : "?");
      });
}

template <class Owner, class Member>
Field<Owner> toggle(std::string_view name, Member Owner::*member, std::string_view help) {
  return choice(name, member, std::array<std::string_view, 2>{"false", "true"}, help);
}

/// A name or a path.
template <class Owner, class Member>
Field<Owner> text(std::string_view name, Member Owner::*member, std::string value_name, std::string_view help) {
  using Value = Plain<Member>;
  return make(
      name, member, std::move(value_name), help, {std::is_same_v<Value, std::string> ? Kind::text : Kind::path},
      [](std::string_view typed) { return Value(parse_text(typed)); },
      [](const Value& value) {
        if constexpr (std::is_same_v<Value, std::string>) {
          return value;
        } else {
          return value.string();
        }
      });
}

/// A std::array.
template <class Owner, class Member>
Field<Owner> numbers(std::string_view name, Member Owner::*member, const char* shape, double least, double most,
                     std::string_view help) {
  using Value = Plain<Member>;
  return make(
      name, member, shape, help, {Kind::numbers, least, most, Value().size()},
      [=](std::string_view typed) {
        Value value;
        const std::vector<double> parsed = parse_numbers(typed, value.size(), shape, least, most);
        for (std::size_t i = 0; i < value.size(); ++i) value[i] = static_cast<typename Value::value_type>(parsed[i]);
        return value;
      },
      [](const Value& value) { return fmt::format("{}", fmt::join(value, ",")); });
}

/// A list of std::arrays of doubles.
template <class Owner, std::size_t Count>
Field<Owner> runs(std::string_view name, std::vector<std::array<double, Count>> Owner::*member, const char* shape,
                  std::string_view help) {
  using Value = std::vector<std::array<double, Count>>;
  constexpr double most = 1e12;
  return make(
      name, member, shape, help, {Kind::numbers, -most, most, Count, true},
      [=](std::string_view typed) {
        Value value(std::max<std::size_t>(split_list(typed).size() / Count, 1));
        const std::vector<double> parsed = parse_numbers(typed, value.size() * Count, shape, -most, most);
        for (std::size_t i = 0; i < parsed.size(); ++i) value[i / Count][i % Count] = parsed[i];
        return value;
      },
      [](const Value& value) {
        std::string joined;
        for (const auto& run : value) joined += fmt::format("{}{}", joined.empty() ? "" : ",", fmt::join(run, ","));
        return value.empty() ? Text() : Text(joined);
      });
}

/// Any of `listed`, with commas between.
template <class Owner>
Field<Owner> names(std::string_view name, std::vector<std::string> Owner::*member,
                   std::span<const std::string_view> listed, std::string_view help) {
  const std::vector<std::string_view> known(listed.begin(), listed.end());
  return make(
      name, member, "LIST", help, {.kind = Kind::names, .repeats = true, .names = known},
      [=](std::string_view typed) { return parse_names(typed, known); },
      [](const std::vector<std::string>& value) {
        return value.empty() ? Text() : Text(fmt::format("{}", fmt::join(value, ",")));
      });
}

/// Adds the fields of a member struct to its owner's.
template <class Owner, class Part>
void include(Fields<Owner>& fields, Part Owner::*member, const Fields<Part>& own) {
  for (const Field<Part>& part : own) {
    fields.push_back({part.name, part.value_name, part.help, part.shape,
                      [=](std::string_view typed, Owner& owner) { part.parse(typed, owner.*member); },
                      [=](const Owner& owner) { return part.print(owner.*member); }, part.group});
  }
}

template <class Owner>
Fields<Owner> grouped(std::string_view group, Fields<Owner> fields) {
  for (Field<Owner>& own : fields) own.group = group;
  return fields;
}

/// The same field, with one more check after each parse.
template <class Owner>
Field<Owner> checked(Field<Owner> field, bool (*is_sound)(const Owner&), const char* remedy) {
  field.parse = [=, parse = field.parse](std::string_view typed, Owner& owner) {
    parse(typed, owner);
    if (!is_sound(owner)) throw Error(Failure::usage, remedy);
  };
  return field;
}

}  // namespace field
}  // namespace lightkiln
