//! Circuits of the hardware model checking competitions.

use crate::{ask, corpus, expected};

#[test]
#[ignore = "needs the corpus"]
fn circuits_have_the_known_answers_and_their_evidence_checks() {
    let folder = tempfile::tempdir().unwrap();
    let evidence = folder.path().join("evidence").display().to_string();
    for row in expected("reach").iter().filter(|row| row["answer"] != "-") {
        let file = corpus("reach").join(&row["file"]).display().to_string();
        let option = if row["answer"] == "yes" { "--certificate" } else { "--witness" };
        assert_eq!(ask(&["reach", &file, option, &evidence])["answer"], *row["answer"], "{file}");
        assert_eq!(ask(&["reach", &file, "--check", &evidence])["answer"], "yes", "{file}");
    }
}
