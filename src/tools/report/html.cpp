#include "tools/report/html.hpp"

namespace footing {
namespace {

// The policy forbids scripts and every request, whatever a name or a warning may hold.
constexpr std::string_view kHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark;
  --page: #f4f5f7; --card: #fff; --ink: #1b2028; --faint: #5a6472; --rule: #e1e4e9;
  --blue: #0b69c7; --orange: #f59000; --green: #108a62; --purple: #a2469f; --red: #cf2233; }
@media (prefers-color-scheme: dark) { :root {
  --page: #101318; --card: #1a1f27; --ink: #e7eaef; --faint: #9ba5b3; --rule: #2f3743;
  --blue: #5eb0ff; --orange: #ffa544; --green: #41cc9c; --purple: #e394e0; --red: #ff6673; } }
* { box-sizing: border-box; }
body { max-width: 1180px; margin: 0 auto; padding: 20px 12px; background: var(--page);
  color: var(--ink); font: 15px/1.45 system-ui, sans-serif; }
h1, li, figcaption { overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 24px; }
h2 { margin: 0; font-size: 17px; }
p { margin: 2px 0 0; color: var(--faint); font-size: 14px; }
ul { margin: 6px 0 0; padding-left: 20px; }
main { columns: 440px; gap: 12px; }
.tiles { display: flex; flex-wrap: wrap; gap: 12px; margin: 12px 0; }
section, .tiles div { padding: 12px 16px; background: var(--card);
  border: 1px solid var(--rule); border-radius: 8px; }
section { margin-bottom: 12px; break-inside: avoid; }
.tiles div { flex: 1 0 160px; color: var(--faint); font-size: 14px; }
.tiles b { display: block; color: var(--ink); font-size: 22px; }
.tiles .alert, section.alert { border-color: var(--red); }
.tiles .alert b, .alert h2 { color: var(--red); }
table { width: 100%; margin-top: 6px; border-collapse: collapse; font-size: 14px; }
th, td { padding: 5px 12px 5px 0; border-top: 1px solid var(--rule); text-align: left;
  vertical-align: top; }
td { color: var(--faint); }
th + td { color: var(--ink); font-variant-numeric: tabular-nums; white-space: nowrap; }
figure { margin: 0; padding-top: 8px; }
figcaption { display: flex; flex-wrap: wrap; gap: 0 14px; margin-left: 46px; font-size: 13px; }
figcaption b { margin-right: auto; font-weight: 600; }
figcaption i { display: inline-block; width: 14px; height: 3px; margin-right: 5px;
  vertical-align: middle; background: currentColor; }
figcaption i.band { height: 10px; opacity: .25; }
figure > svg { display: block; width: calc(100% - 54px); height: 134px; margin: 6px 8px 22px 46px;
  overflow: visible; }
figure.map > svg { height: auto; aspect-ratio: 3 / 2; }
figure.lane figcaption { margin-right: 8px; }
figure.lane > svg { height: 14px; margin-block: 0; background: var(--page); }
figure.ruler { padding: 0; }
figure.ruler > svg { height: 1px; margin-top: 0; }
text { fill: var(--faint); font-size: 12px; }
line { stroke: var(--rule); shape-rendering: crispEdges; }
circle { fill: var(--card); stroke: var(--ink); stroke-width: 2; }
path { fill: none; stroke: currentColor; stroke-width: 1.3; stroke-linejoin: round;
  stroke-linecap: round; vector-effect: non-scaling-stroke; }
path.under { stroke-width: 3.5; opacity: .6; }
path.band { fill: currentColor; fill-opacity: .22; stroke-opacity: .35; stroke-width: .6; }
path.bar { fill: currentColor; stroke: none; }
path.mark { fill: currentColor; }
.blue { color: var(--blue); } .orange { color: var(--orange); } .green { color: var(--green); }
.purple { color: var(--purple); } .red { color: var(--red); }
@media (max-width: 480px) { figcaption { margin-left: 0; gap: 0 10px; }
  .tiles b { font-size: 19px; } }
</style>
)";

}  // namespace

std::string escape_html(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    if (c == '&' || c == '<' || c == '>' || c == '"' || c == '\'') {
      safe += "&#" + std::to_string(c) + ";";
    } else {
      safe += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return safe;
}

std::string html_page(std::string_view title, std::string_view body) {
  std::string page(kHead);
  page += "<title>" + escape_html(title) + "</title>\n</head>\n<body>\n";
  page += body;
  return page + "</body>\n</html>\n";
}

}  // namespace footing
