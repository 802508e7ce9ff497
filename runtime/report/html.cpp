#include "runtime/report/html.h"

namespace sim::html {
namespace {

// Beyond this a table scrolls.
constexpr std::size_t most_rows_in_sight = 30;

constexpr std::string_view style = R"(
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1c2430; --soft: #5f6b7a; --rule: #e1e5ea; }
.c0 { --c: #2f6fd0; } .c1 { --c: #e0701a; } .c2 { --c: #1f9d6b; } .c3 { --c: #b8489c; }
.c4 { --c: #b59410; } .c5 { --c: #18a0b8; } .c6 { --c: #d1434b; } .c7 { --c: #7d8794; }
@media (prefers-color-scheme: dark) {
  :root { --page: #14181e; --card: #1d232b; --ink: #e5e9ef; --soft: #9aa6b5; --rule: #313a46; }
  .c0 { --c: #6aa3f5; }
}
body { margin: 0 auto; padding: 20px 24px 48px; max-width: 1100px; background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; }
h1 { margin: 0 0 12px; font-size: 26px; } h2 { margin: 26px 0 10px; font-size: 17px; }
h1, h2, figcaption, td, .legend { overflow-wrap: anywhere; }
p { margin: 8px 0; color: var(--soft); white-space: pre-line; }
.advice { color: var(--ink); font-weight: 600; }
.error { padding: 10px 14px; border-left: 4px solid #d1434b; background: var(--card); white-space: pre-wrap; }
figure, .table, .tiles div { background: var(--card); border: 1px solid var(--rule); border-radius: 8px; }
.tiles { display: flex; flex-wrap: wrap; gap: 10px; }
.tiles div { flex: 1 0 auto; padding: 8px 14px; color: var(--soft); }
.tiles b { display: block; color: var(--ink); font-size: 19px; font-weight: 600; }
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 340px), 1fr)); gap: 10px; }
.beside { display: flex; flex-wrap: wrap; gap: 10px; align-items: flex-start; }
figure { margin: 0; padding: 10px 12px; } figcaption { font-weight: 600; } figure p { margin: 2px 0 0; font-size: 12px; }
.table { box-sizing: border-box; width: fit-content; max-width: 100%; overflow: auto; }
section > figure + .table { margin-top: 10px; } .long { max-height: 615px; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 14px; text-align: right; white-space: nowrap; }
.text { text-align: left; } td.text { white-space: pre-wrap; }
th { white-space: normal; vertical-align: bottom; position: sticky; top: 0; background: var(--card); color: var(--soft); font-weight: 600; }
td { border-top: 1px solid var(--rule); }
.pools th, .pools td { padding: 4px 8px; font-size: 13px; } .pools td.text { white-space: pre; }
.legend { color: var(--soft); font-size: 12px; } .legend span { margin-right: 12px; }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 4px; border-radius: 2px; background: var(--c); }
svg { display: block; width: 100%; margin: auto; } svg text { fill: var(--soft); font-size: 11px; }
.rule { stroke: var(--rule); } .solid { fill: var(--c); } .band { fill: var(--c); opacity: .2; }
.line { fill: none; stroke: var(--c); stroke-width: 1.5; stroke-linejoin: round; } .once { stroke-dasharray: 4 4; }
.zero { --c: var(--ink); } .wide { stroke-width: 2.5; }
.node { fill: var(--page); stroke: var(--soft); } svg .name { fill: var(--ink); font-size: 13px; font-weight: 600; }
svg .label { fill: var(--c); font-size: 12px; paint-order: stroke; stroke: var(--card); stroke-width: 7px;
  stroke-linejoin: round; }
)";

}  // namespace

std::string escaped(std::string_view text) {
  std::string html;
  for (const char letter : text) {
    if (std::string_view("&<>\"'").find(letter) != std::string_view::npos) {
      html.append("&#").append(std::to_string(letter)).append(";");
    } else if (static_cast<unsigned char>(letter) < ' ' && letter != '\n' && letter != '\t') {
      html += "\uFFFD";
    } else {
      html += letter;
    }
  }
  return html;
}

std::string element(std::string_view tag, std::string_view attributes, std::string_view html) {
  std::string whole = "<";
  whole.append(tag).append(attributes.empty() ? "" : " ").append(attributes).append(">");
  return whole.append(html).append("</").append(tag).append(">");
}

std::string remark(std::string_view text) { return element("p", "", escaped(text)) + "\n"; }

std::string table(const Grid& grid) {
  if (grid.is_empty()) return "";
  std::string rows;
  for (const Grid::Row& row : grid.rows) {
    std::string cells;
    for (std::size_t at = 0; at < row.size(); ++at)
      cells += element(rows.empty() ? "th" : "td", at < grid.text_columns ? R"(class="text")" : "", escaped(row[at]));
    rows += element("tr", "", cells) + "\n";
  }
  return element("div", grid.rows.size() > most_rows_in_sight ? R"(class="table long")" : R"(class="table")",
                 element("table", "", rows));
}

std::string section(std::string_view title, const std::string& html) {
  return html.empty() ? "" : element("section", "", element("h2", "", escaped(title)) + "\n" + html) + "\n";
}

std::string figure(std::string_view title, const std::string& html, std::string_view caption) {
  const std::string heading = title.empty() ? "" : element("figcaption", "", escaped(title));
  return element("figure", "", heading + html + (caption.empty() ? "" : remark(caption))) + "\n";
}

std::string gallery(const std::string& figures_html) {
  return figures_html.empty() ? "" : element("div", R"(class="gallery")", figures_html);
}

std::string legend(const std::vector<std::string>& names) {
  std::string entries;
  for (std::size_t colour = 0; colour < names.size(); ++colour)
    entries += element("span", "class=\"c" + std::to_string(colour) + '"', "<i></i>" + escaped(names[colour])) + " ";
  return element("div", R"(class="legend")", entries);
}

std::string tiles(const std::vector<Tile>& figures) {
  std::string html;
  for (const Tile& tile : figures)
    html += element("div", "", element("b", "", escaped(tile.value)) + escaped(tile.label));
  return element("div", R"(class="tiles")", html) + "\n";
}

std::string page(std::string_view title, const std::string& html) {
  const std::string head = R"(
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
)" + element("title", "", escaped(title)) +
                           element("style", "", style);
  const std::string body = element("h1", "", escaped(title)) + "\n" + html;
  return "<!DOCTYPE html>\n" + element("html", R"(lang="en")", element("head", "", head) + element("body", "", body)) +
         "\n";
}

}  // namespace sim::html
