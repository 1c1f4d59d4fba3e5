//! The page's own files.

use outlast_report::Report;

const PAGE: &str = include_str!("../page/index.html");
const STYLE: &str = include_str!("../page/explorer.css");
const CONTROLS: &str = include_str!("../page/controls.js");
const FIELDS: &str = include_str!("../page/fields.js");
const LIBRARIES: [&str; 3] = [
    include_str!("../page/vendor/preact.umd.js"),
    include_str!("../page/vendor/hooks.umd.js"),
    include_str!("../page/vendor/htm.umd.js"),
];
/// Each comes after those that it imports.
const MODULES: &[&str] = &[
    include_str!("../page/lib.js"),
    include_str!("../page/format.js"),
    include_str!("../page/schema.js"),
    include_str!("../page/plan.js"),
    include_str!("../page/state.js"),
    include_str!("../page/engine.js"),
    include_str!("../page/memory.js"),
    include_str!("../page/files.js"),
    CONTROLS,
    FIELDS,
    include_str!("../page/form.js"),
    include_str!("../page/charts.js"),
    include_str!("../page/parts.js"),
    include_str!("../page/overview.js"),
    include_str!("../page/questions.js"),
    include_str!("../page/compare.js"),
    include_str!("../page/research.js"),
    include_str!("../page/app.js"),
];
const NOTICE: &str = "/* Holds Preact (MIT, copyright 2015-present Jason Miller) and htm (Apache-2.0, copyright 2018 Google Inc.). */";

/// The one file may not load or send anything.
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; worker-src blob:; \
    style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";

/// What a server gives at each address, and its type.
pub fn assets() -> [(&'static str, &'static str, String); 6] {
    let (style, code) = ("text/css; charset=utf-8", "text/javascript; charset=utf-8");
    let head =
        r#"<link rel="stylesheet" href="report.css"><link rel="stylesheet" href="explorer.css">"#;
    [
        ("/", "text/html; charset=utf-8", page(head, r#"<script src="explorer.js"></script>"#)),
        ("/report.css", style, Report::STYLE.into()),
        ("/explorer.css", style, STYLE.into()),
        ("/explorer.js", code, script()),
        // The first release served these by themselves.
        ("/controls.js", code, CONTROLS.into()),
        ("/fields.js", code, FIELDS.into()),
    ]
}

/// The whole explorer as one page. `engine` is its WebAssembly, gzipped and then in Base64.
pub fn one_file(engine: &str) -> String {
    let head = format!(
        r#"<meta http-equiv="Content-Security-Policy" content="{POLICY}"><style>{}{STYLE}</style>"#,
        Report::STYLE
    );
    page(
        &head,
        &format!(
            r#"<script id="engine" type="text/plain">{engine}</script><script>{}</script>"#,
            script()
        ),
    )
}

fn page(head: &str, scripts: &str) -> String {
    PAGE.replace("<!-- head -->", head).replace("<!-- scripts -->", scripts)
}

/// The modules in one scope, so that no bundler is needed. Each import is one line, and renames nothing.
fn script() -> String {
    let lines = MODULES
        .iter()
        .flat_map(|module| module.lines())
        .filter(|line| !line.starts_with("import "));
    let own =
        Vec::from_iter(lines.map(|line| line.strip_prefix("export ").unwrap_or(line))).join("\n");
    format!(
        "{NOTICE}\n{}\n(() => {{\n\"use strict\";\n{own}\n}})();\n",
        LIBRARIES.join(";\n") + ";"
    )
}
