#include "compiler/semantics/types.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

namespace simc {
namespace {

using Kind = Type::Kind;

constexpr std::array<Type, 8> integers{{{Kind::integer, 8, true},
                                        {Kind::integer, 8, false},
                                        {Kind::integer, 16, true},
                                        {Kind::integer, 16, false},
                                        {Kind::integer, 32, true},
                                        {Kind::integer, 32, false},
                                        {Kind::integer, 64, true},
                                        {Kind::integer, 64, false}}};
constexpr Type error_type{Kind::error};
constexpr Type void_type{Kind::nothing};
constexpr Type bool_type{Kind::boolean, 8, false};
constexpr Type float_type{Kind::real, 32};
constexpr Type double_type{Kind::real, 64};
constexpr Type ename_type{Kind::ename};
constexpr Type event_id_type{Kind::event_id};
constexpr Type string_type{Kind::string, 0, true, integers.data()};

constexpr std::int64_t size_cap = std::int64_t{1} << 50;

struct Layout {
  std::int64_t size;
  std::int64_t alignment;
};

Layout layout_of(const Type* type) {
  const auto align = [](std::int64_t size, std::int64_t unit) { return (size + unit - 1) / unit * unit; };
  if (type->is_number()) return {type->bits / 8, type->bits / 8};
  if (type->is(Kind::array)) {
    const Layout element = layout_of(type->element);
    return {type->length > size_cap / element.size ? size_cap : type->length * element.size, element.alignment};
  }
  if (!type->is(Kind::record)) {
    const bool is_short = type->is(Kind::ename) || type->is(Kind::span);
    return {is_short ? 16 : type->is(Kind::vector) || type->is(Kind::string) ? 24 : type->is(Kind::deque) ? 40 : 48, 8};
  }
  Layout whole{0, 1};
  for (const Field& field : type->record->fields) {
    if (field.is_stamp) continue;
    const Layout part = layout_of(field.type);
    whole = {std::min(align(whole.size, part.alignment) + part.size, size_cap),
             std::max(whole.alignment, part.alignment)};
  }
  return {std::max<std::int64_t>(align(whole.size, whole.alignment), 1), whole.alignment};
}

}  // namespace

namespace types {

const Type* const error = &error_type;
const Type* const nothing = &void_type;
const Type* const boolean = &bool_type;
const Type* const character = integers.data();
const Type* const int32 = &integers[4];
const Type* const int64 = &integers[6];
const Type* const uint64 = &integers[7];
const Type* const float32 = &float_type;
const Type* const float64 = &double_type;
const Type* const ename = &ename_type;
const Type* const event_id = &event_id_type;
const Type* const string = &string_type;

const Type* integer(int bits, bool is_signed) {
  return &integers[2 * static_cast<std::size_t>(std::countr_zero(static_cast<unsigned>(bits / 8))) +
                   (is_signed ? 0 : 1)];
}

}  // namespace types

const Field* Record::find(std::string_view field_name) const {
  const auto found = std::ranges::find(fields, field_name, &Field::name);
  return found == fields.end() ? nullptr : &*found;
}

std::size_t Record::declared_fields() const {
  return static_cast<std::size_t>(std::ranges::count(fields, false, &Field::is_stamp));
}

const Type* TypeTable::sequence(Kind kind, const Type* element, std::int64_t length) {
  if (element->is_error()) return element;
  return &built_.try_emplace({kind, element, nullptr, length}, Type{.kind = kind, .element = element, .length = length})
              .first->second;
}

const Type* TypeTable::map(const Type* key, const Type* value) {
  if (key->is_error() || value->is_error()) return types::error;
  has_maps_ = true;
  return &built_.try_emplace({Kind::map, value, key, 0}, Type{.kind = Kind::map, .element = value, .key = key})
              .first->second;
}

Record* TypeTable::add_record(Record record) {
  Record* added = &records_.emplace_back(std::move(record));
  added->type = &record_types_.emplace_back(Type{.kind = Kind::record, .record = added});
  return added;
}

std::string spell(const Type* type) {
  std::string dimensions;
  for (; type->is_array(); type = type->element)
    dimensions += type->is(Kind::span) ? "[]" : fmt::format("[{}]", type->length);
  switch (type->kind) {
    case Kind::nothing:
      return "void";
    case Kind::boolean:
      return "bool" + dimensions;
    case Kind::integer: {
      const char* name = type->bits == 8 ? "char" : type->bits == 16 ? "short" : type->bits == 32 ? "int" : "long";
      return fmt::format("{}{}{}", type->is_signed ? "" : "unsigned ", name, dimensions);
    }
    case Kind::real:
      return (type->bits == 32 ? "float" : "double") + dimensions;
    case Kind::ename:
      return "ename" + dimensions;
    case Kind::event_id:
      return "event_id" + dimensions;
    case Kind::string:
      return "string" + dimensions;
    case Kind::vector:
    case Kind::deque:
      return fmt::format("{}<{}>{}", type->is(Kind::vector) ? "vector" : "deque", spell(type->element), dimensions);
    case Kind::map:
      return fmt::format("map<{}, {}>{}", spell(type->key), spell(type->element), dimensions);
    case Kind::record:
      return type->record->spelling + dimensions;
    default:
      return "?";
  }
}

const Type* promoted(const Type* type) { return type->is_integer() && type->bits < 32 ? types::int32 : type; }

const Type* common_type(const Type* a, const Type* b) {
  if (a == types::float64 || b == types::float64) return types::float64;
  if (a->is_real() || b->is_real()) return types::float32;
  a = promoted(a);
  b = promoted(b);
  if (a->bits != b->bits) return a->bits > b->bits ? a : b;
  return a->is_signed ? b : a;
}

bool widens(const Type* from, const Type* to) {
  if (!from->is_number() || !to->is_number() || to->is(Kind::boolean)) return from == to;
  if (to->is_real()) return to->bits == 64 || from == to;
  return from == to || from->is(Kind::boolean) ||
         (from->is_integer() && from->bits < to->bits && (to->is_signed || !from->is_signed));
}

bool is_plain(const Type* type) {
  if (type->is(Kind::array)) return is_plain(type->element);
  if (!type->is(Kind::record)) return !type->is_container();
  return std::ranges::all_of(type->record->fields, is_plain, &Field::type);
}

bool has_initial_values(const Type* type) {
  if (type->is(Kind::array)) return has_initial_values(type->element);
  return type->is(Kind::record) && std::ranges::any_of(type->record->fields, [](const Field& field) {
           return field.initial != nullptr || has_initial_values(field.type);
         });
}

std::int64_t size_of(const Type* type) { return layout_of(type).size; }

}  // namespace simc
