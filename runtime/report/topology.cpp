#include "runtime/report/topology.h"

#include <algorithm>
#include <cctype>
#include <numbers>
#include <set>

#include "runtime/observe/seen_event.h"
#include "runtime/report/html.h"
#include "runtime/report/plot.h"

namespace sim {
namespace {

using svg::Point;
using Link = SourceTables::Link;

// In the order of the legend.
enum ArrowColour : std::size_t { with_lookahead, without_lookahead, only_at_start = Plot::colours - 1 };

struct Lookahead {
  double least;
  bool is_for_defaults;  // although this run has other values
};

// The compiler's figure is for each send, but only set-up's knows the parameters that were given.
Lookahead lookahead_of(const Link& link, const Model& model, const Census& census) {
  if (std::ranges::none_of(model.parameters, &Parameter::given)) return {link.lookahead, false};
  double least = infinity;
  for (const TypeId to : {link.to, TypeId{0}}) {
    const auto found = census.least_delays.find({link.from, to});
    if (found != census.least_delays.end()) least = std::min(least, found->second);
  }
  return link.recurs && least != infinity ? Lookahead{least, false} : Lookahead{link.lookahead, true};
}

// All the links from one type to another.
struct Arrow {
  std::set<std::string> recurring;
  double lookahead = infinity;  // of the recurring ones

  std::string label() const {
    if (recurring.empty()) return "";
    return *recurring.begin() + (recurring.size() > 1 ? ", \u2026" : "") + " \u2265 " + rounded(lookahead, 4);
  }

  ArrowColour colour() const {
    return recurring.empty() ? only_at_start : lookahead > 0 ? with_lookahead : without_lookahead;
  }
};

Point along(Point from, Point to, double share) {
  return {std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)};
}

// The types stand on an ellipse, and each arrow bends to its own left, so that no two coincide.
class TopologyDrawing {
 public:
  TopologyDrawing(const Model& model, const Census& census, const std::vector<TypeId>& types) {
    const auto count = static_cast<double>(types.size());
    const Point radius{count > 1 ? std::max(290.0, 60 * count) : 0, std::max(115.0, 28 * count)};
    for (std::size_t index = 0; index < types.size(); ++index) {
      const double angle = 2 * std::numbers::pi * static_cast<double>(index) / count;
      const std::string name = without_private_names(type_name(model, types[index]));
      const auto made = census.counts.find(types[index]);
      const Box& box = boxes_[types[index]] = {{-radius.x * std::cos(angle), -radius.y * std::sin(angle)},
                                               {std::max(42.0, 12 + 4.5 * static_cast<double>(name.size())), 21}};
      const Point corner{box.centre.x - box.half.x, box.centre.y - box.half.y};
      const Point opposite{box.centre.x + box.half.x, box.centre.y + box.half.y};
      occupied_.push_back(box);
      make_room(corner);
      make_room(opposite);
      nodes_ += svg::rectangle("node", corner, opposite, "", 8);
      nodes_ += svg::text("name", {box.centre.x, box.centre.y - 2}, "middle", name);
      nodes_ += svg::text("tick", {box.centre.x, box.centre.y + 13}, "middle",
                          made != census.counts.end() ? "\u00d7 " + std::to_string(made->second) : "made later");
    }
  }

  void add(TypeId from, TypeId to, const Arrow& arrow) {
    const Box& source = boxes_.at(from);
    if (from == to) {
      const double outward = source.centre.y > 1 ? 1 : -1;
      const Point foot{source.centre.x, source.centre.y + outward * source.half.y};
      const double peak = foot.y + outward * 44;
      return add_curve({foot.x - 14, foot.y}, {foot.x - 40, peak}, {foot.x + 40, peak}, {foot.x + 14, foot.y}, arrow,
                       {{foot.x, peak + outward * 2}});
    }
    const Box& target = boxes_.at(to);
    const Point middle = along(source.centre, target.centre, 0.5);
    const Point way{target.centre.x - source.centre.x, target.centre.y - source.centre.y};
    const double bend = 44 / std::hypot(way.x, way.y);
    const Point pull{middle.x + bend * way.y, middle.y - bend * way.x};
    const Point start = source.edge_towards(pull);
    const Point end = target.edge_towards(pull);
    std::vector<Point> label_places;
    for (const double share : {0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8})
      label_places.push_back(along(along(start, pull, share), along(pull, end, share), share));
    add_curve(start, along(start, pull, 2.0 / 3), along(end, pull, 2.0 / 3), end, arrow, label_places);
  }

  std::string html() const {
    constexpr double margin = 14;
    return svg::drawing({x_.low - margin, y_.low - margin}, {x_.high + margin, y_.high + margin}, 1.1,
                        "Which entity types send to which", curves_ + nodes_ + labels_);
  }

 private:
  struct Box {
    Point centre;
    Point half;

    bool overlaps(const Box& other) const {
      return std::fabs(centre.x - other.centre.x) < half.x + other.half.x &&
             std::fabs(centre.y - other.centre.y) < half.y + other.half.y;
    }

    Point edge_towards(Point point) const {
      return along(centre, point,
                   1 / std::max(std::fabs(point.x - centre.x) / half.x, std::fabs(point.y - centre.y) / half.y));
    }
  };

  void make_room(Point point) {
    x_.include(point.x);
    y_.include(point.y);
  }

  void add_curve(Point start, Point first, Point second, Point end, const Arrow& arrow,
                 const std::vector<Point>& label_places) {
    const std::size_t colour = arrow.colour();
    std::string commands = "M";
    commands.append(svg::coordinates(start)).append("C").append(svg::coordinates(first));
    for (const Point point : {second, end}) commands.append(" ").append(svg::coordinates(point));
    curves_ += svg::path(svg::coloured(colour == only_at_start ? "line once" : "line", colour), commands);

    const Point base = along(end, second, 10 / std::hypot(second.x - end.x, second.y - end.y));
    const Point side{0.4 * (base.y - end.y), 0.4 * (end.x - base.x)};
    curves_ += svg::polyline(svg::coloured("solid", colour),
                             {end, {base.x + side.x, base.y + side.y}, {base.x - side.x, base.y - side.y}});
    for (const Point point : {first, second}) make_room(along(start, point, 0.6));
    if (!arrow.label().empty()) add_label(arrow.label(), colour, label_places);
  }

  // At the first place that is clear, if any is.
  void add_label(const std::string& label, std::size_t colour, const std::vector<Point>& places) {
    const Point half{3.6 * static_cast<double>(width_of(label)), 8};
    const auto clear = std::ranges::find_if(places, [&](Point place) {
      return std::ranges::none_of(occupied_, [&](const Box& box) { return box.overlaps({place, half}); });
    });
    const Point at = occupied_.emplace_back(Box{clear != places.end() ? *clear : places[0], half}).centre;
    labels_ += svg::text(svg::coloured("label", colour), {at.x, at.y + 4}, "middle", label);
    for (const double x : {at.x - half.x, at.x + half.x}) make_room({x, at.y});
  }

  std::vector<Box> occupied_;  // by nodes and labels
  std::map<TypeId, Box> boxes_;
  Axis x_;
  Axis y_;
  std::string curves_;
  std::string nodes_;
  std::string labels_;
};

// Depth first from the driver, so that neighbours in a chain stand side by side.
void list_reached(TypeId type, const Model& model, std::vector<TypeId>& types) {
  if (std::ranges::count(types, type) != 0) return;
  types.push_back(type);
  for (const bool recurs : {true, false}) {
    for (const Link& link : model.source.links) {
      if (link.from == type && link.recurs == recurs) list_reached(link.to, model, types);
    }
  }
}

// A row for each of the model's sends. What the library sends from one type to another shares one.
class LinkRows {
 public:
  void add(const Link& link, Lookahead lookahead) {
    const bool is_library = std::string_view(link.place).starts_with("sim/");
    auto row = std::ranges::find_if(rows_, [&](const Row& other) {
      return is_library && other.is_library && other.link.from == link.from && other.link.to == link.to &&
             other.link.recurs == link.recurs;
    });
    if (row == rows_.end()) row = rows_.insert(row, {link, is_library, lookahead});
    row->sends.insert(without_private_names(link.what));
    if (lookahead.least < row->lookahead.least) row->lookahead = lookahead;
  }

  Grid grid(const Model& model) const {
    Grid grid{{{"from", "to", "sends", "at", "when", "lookahead"}}, 5};
    for (const auto& [link, is_library, lookahead, sends] : rows_) {
      std::string list;
      for (const std::string& name : sends) list.append(list.empty() ? "" : ", ").append(name);
      grid.rows.push_back(
          {without_private_names(type_name(model, link.from)), without_private_names(type_name(model, link.to)), list,
           is_library ? "the library" : link.place, is_library ? "" : link.formula,
           link.recurs ? rounded(lookahead.least, 6) + (lookahead.is_for_defaults ? " *" : "") : "only at the start"});
    }
    return grid;
  }

 private:
  struct Row {
    Link link;
    bool is_library;
    Lookahead lookahead;
    std::set<std::string> sends;
  };

  std::vector<Row> rows_;
};

}  // namespace

std::string without_private_names(const std::string& text) {
  const auto is_in_name = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  std::string shown;
  for (auto rest = text.begin(); rest != text.end();) {
    const auto end = is_in_name(*rest) ? std::find_if_not(rest, text.end(), is_in_name) : rest + 1;
    std::string word(rest, end);
    if (word.starts_with("__")) {
      const std::size_t gap = word.find('_', 2);
      word.erase(0, gap != std::string::npos ? gap + 1 : 2);
      std::ranges::replace(word, '_', ' ');
    }
    shown += word;
    rest = end;
  }
  return shown;
}

std::string topology_html(const Model& model, const Census& census) {
  if (model.source.links.size() == 0) return "";
  LinkRows rows;
  std::map<std::pair<TypeId, TypeId>, Arrow> arrows;
  std::vector<TypeId> types;
  list_reached(model.driver, model, types);
  bool has_defaults = false;
  for (const Link& link : model.source.links) {
    for (const TypeId type : {link.from, link.to}) list_reached(type, model, types);
    const Lookahead lookahead = lookahead_of(link, model, census);
    Arrow& arrow = arrows[{link.from, link.to}];
    if (link.recurs) {
      arrow.recurring.insert(without_private_names(link.what));
      arrow.lookahead = std::min(arrow.lookahead, lookahead.least);
      has_defaults = has_defaults || lookahead.is_for_defaults;
    }
    rows.add(link, lookahead);
  }
  TopologyDrawing drawing(model, census, types);
  for (const auto& [ends, arrow] : arrows) drawing.add(ends.first, ends.second, arrow);
  return html::figure("", drawing.html() + html::legend({"has lookahead", "has none"}),
                      "A lookahead is the least delay that a conservative protocol can count on. Dashed arrows are "
                      "only taken when the sender starts. The counts are of the entities made in set-up.") +
         html::table(rows.grid(model)) + (has_defaults ? html::remark("* With each parameter at its default.") : "");
}

}  // namespace sim
