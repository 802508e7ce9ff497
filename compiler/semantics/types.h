// The language's types. Each exists once, so pointers to them compare.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <tuple>

#include "compiler/source/source.h"

namespace simc {

struct Expr;
struct Record;

struct Type {
  // 'error' is the type of whatever has been reported already. It goes with everything.
  enum class Kind {
    error,
    nothing,
    boolean,
    integer,
    real,
    ename,
    event_id,
    string,
    array,
    span,
    vector,
    deque,
    map,
    record
  };

  Kind kind = Kind::error;
  int bits = 0;
  bool is_signed = true;
  const Type* element = nullptr;  // a map's values, and a string's char
  const Type* key = nullptr;
  std::int64_t length = 0;
  Record* record = nullptr;

  bool is(Kind wanted) const { return kind == wanted; }
  bool is_error() const { return is(Kind::error); }
  bool is_void() const { return is(Kind::nothing); }
  bool is_integer() const { return is(Kind::integer) || is(Kind::boolean); }
  bool is_real() const { return is(Kind::real); }
  bool is_number() const { return is_integer() || is_real(); }
  bool is_array() const { return is(Kind::array) || is(Kind::span); }
  bool is_container() const { return is(Kind::vector) || is(Kind::deque) || is(Kind::map) || is(Kind::string); }
  bool is_ordered() const { return is_number() || is(Kind::string) || is(Kind::ename); }
  bool is_scalar() const { return is_number() || is(Kind::ename) || is(Kind::event_id); }
};

struct Field {
  std::string name;
  Location location;
  const Type* type = nullptr;
  bool is_stamp = false;  // 'timestamp', 'sent' or 'sender', which a message has only if the model reads it
  bool is_const = false;
  const Expr* initial = nullptr;  // a number, or a global that holds the value
};

// A struct or a message type.
struct Record {
  std::string name;
  std::string spelling;  // as a model writes the type
  Location location;
  const Type* type = nullptr;
  bool is_message = false;
  bool is_probe = false;
  bool is_complete = false;
  std::deque<Field> fields;

  const Field* find(std::string_view field_name) const;
  std::size_t declared_fields() const;
};

namespace types {

extern const Type* const error;
extern const Type* const nothing;
extern const Type* const boolean;
extern const Type* const character;
extern const Type* const int32;
extern const Type* const int64;
extern const Type* const uint64;
extern const Type* const float32;
extern const Type* const float64;
extern const Type* const ename;
extern const Type* const event_id;
extern const Type* const string;

const Type* integer(int bits, bool is_signed);

}  // namespace types

// Owns the types that a model builds from others.
class TypeTable {
 public:
  const Type* sequence(Type::Kind kind, const Type* element, std::int64_t length = 0);
  const Type* map(const Type* key, const Type* value);
  Record* add_record(Record record);

  bool has_maps() const { return has_maps_; }

 private:
  std::map<std::tuple<Type::Kind, const Type*, const Type*, std::int64_t>, Type> built_;
  std::deque<Record> records_;
  std::deque<Type> record_types_;
  bool has_maps_ = false;
};

// As a model writes it.
std::string spell(const Type* type);

// C's integer promotion, and its usual arithmetic conversions.
const Type* promoted(const Type* type);
const Type* common_type(const Type* a, const Type* b);

// Whether every value of 'from' is one of 'to', or as near as a double gets.
bool widens(const Type* from, const Type* to);

// Whether the type holds no container at any depth.
bool is_plain(const Type* type);

// Whether a new value of the type is other than zero.
bool has_initial_values(const Type* type);

// The limit on one value, and on the variables of one function, of one entity or at file scope.
constexpr std::int64_t largest_value_mib = 256;

// In bytes, laid out as C would, without the contents of containers. It saturates.
std::int64_t size_of(const Type* type);

}  // namespace simc
