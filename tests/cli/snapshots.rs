//! Every format on the sample, whole. `INSTA_UPDATE=always cargo test` renews these; read the diff.

use crate::scratch::Scratch;

/// A page without the style and script that all pages share.
fn shown(arguments: &str) -> String {
    let out = Scratch::bracket().run(arguments).exits(0).out.replace("\r\n", "\n");
    let body = out.split_once("</head>").map_or(&*out, |(_, body)| body);
    let parts = body.split("<script").enumerate();
    parts
        .map(|(place, part)| if place == 0 { part } else { part.split_once("</script>").unwrap().1 })
        .collect()
}

#[test]
fn reports() {
    for format in ["text", "unified", "json", "csv", "markdown", "html"] {
        insta::assert_snapshot!(format!("report-{format}"), shown(&format!("diff a.ifc --format {format}")));
    }
}

#[test]
fn schedules() {
    for format in ["table", "csv", "html"] {
        insta::assert_snapshot!(
            format!("schedule-{format}"),
            shown(&format!("schedule a.ifc --format {format}"))
        );
    }
}
