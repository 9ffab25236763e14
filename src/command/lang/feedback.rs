//! A student's page of feedback. It shows what is wrong with an answer, and never the reference.

use std::fmt::Write;

use super::{Grade, Student};
use crate::util::markup::escape_xml;

const STYLE: &str = "body{font-family:system-ui,sans-serif;max-width:60rem;margin:2rem auto;padding:0 1rem;line-height:1.45}\
section{border-left:.35rem solid #999;padding:.1rem 1rem;margin:1.2rem 0}\
.right{border-color:#2a7d2e}.wrong{border-color:#c62828}h2{font-size:1.1rem}figure{margin:0}\
svg{max-width:100%;height:auto}figcaption{color:#555;font-size:.9rem}";

impl Student {
    /// A page of HTML that stands alone.
    #[must_use]
    pub fn to_html(&self, title: &str) -> String {
        let [title, name] = [title, &self.name].map(escape_xml);
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>{title}: {name}</title>\n<style>{STYLE}</style>\n<h1>{title}</h1>\n<p>{name}: {} of {} points</p>\n",
            self.total,
            self.out_of()
        );
        for answer in &self.answers {
            let (look, points) = match (answer.mark.grade, answer.points) {
                (Grade::Right | Grade::NoDifference, Some(points)) => ("right", points.to_string()),
                (_, Some(points)) => ("wrong", points.to_string()),
                (_, None) => ("open", "?".to_owned()),
            };
            let (question, verdict) = (escape_xml(&answer.question), answer.mark.grade);
            _ = writeln!(
                page,
                "<section class=\"{look}\">\n<h2>{question}: {verdict}, {points} of {}</h2>",
                answer.out_of
            );
            if !answer.mark.remark.is_empty() {
                _ = writeln!(page, "<p>{}</p>", escape_xml(&answer.comment()));
            }
            if let Some(picture) = &answer.picture {
                _ = writeln!(
                    page,
                    "<figure>{picture}<figcaption>What your answer does with that word.</figcaption></figure>"
                );
            }
            page += "</section>\n";
        }
        if !self.ignored.is_empty() {
            _ = writeln!(
                page,
                "<p>These files are for no question: {}</p>",
                escape_xml(&self.ignored.join(", "))
            );
        }
        page + "</html>\n"
    }
}
