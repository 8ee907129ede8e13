//! A long list on a page. Its first items are plain HTML; all are data, which `list.js` searches
//! and shows a page at a time.
//!
//! An item is lines of HTML, and each distinct line is stored once. A line that starts with
//! [`MEMBER`] is one of the equal things that the item stands for.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use minijinja::value::Serde;
use minijinja::{Value, context};
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::page;
use crate::finding::safe;

const PAGE: usize = 200;
const MEMBERS_SHOWN: usize = 12;
const MEMBER: &str = "<li class=\"member\">";

/// How many items are rendered at a time, to bound the memory that their text takes.
pub const BATCH: usize = 4096;

pub struct ListItem {
    pub html: String,
    /// A filter's name, and this item's value for it.
    pub tags: Vec<(&'static str, String)>,
}

#[derive(Default)]
pub struct List {
    strings: IndexSet<Box<str>, FxBuildHasher>,
    /// The tags and the lines of each item.
    items: Vec<[Box<[u32]>; 2]>,
    filters: BTreeMap<&'static str, BTreeSet<(String, u32)>>,
    first_page: String,
}

impl List {
    fn intern(&mut self, text: &str) -> u32 {
        self.strings.get_index_of(text).unwrap_or_else(|| self.strings.insert_full(text.into()).0) as u32
    }

    pub fn add(&mut self, item: ListItem) {
        if self.items.len() < PAGE {
            let mut members = 0;
            for line in item.html.lines() {
                members += usize::from(line.starts_with(MEMBER));
                if members <= MEMBERS_SHOWN || !line.starts_with(MEMBER) {
                    self.first_page.extend([line, "\n"]);
                }
            }
        }
        let tags = item.tags.into_iter().map(|(filter, value)| {
            let tag = self.intern(&format!("{filter}: {value}"));
            self.filters.entry(filter).or_default().insert((safe::clipped(&value, 80), tag));
            tag
        });
        let tags = tags.collect();
        let lines = item.html.lines().map(|line| self.intern(line)).collect();
        self.items.push([tags, lines]);
    }

    pub fn into_value(self) -> Value {
        #[derive(serde::Serialize)]
        struct Data<'l> {
            page: usize,
            shown: usize,
            member: &'static str,
            strings: Vec<&'l str>,
            items: &'l [[Box<[u32]>; 2]],
        }
        let strings = self.strings.iter().map(|text| &**text).collect();
        let data = Data { page: PAGE, shown: MEMBERS_SHOWN, member: MEMBER, strings, items: &self.items };
        // Only `<` can end a script element, and JSON has it only inside strings.
        let json = serde_json::to_string(&data).unwrap_or_default().replace('<', "\\u003c");
        context! {
            count => self.items.len(),
            cut => self.items.len() > PAGE,
            filters => Serde(self.filters.into_iter().rev().collect::<Vec<_>>()),
            first_page => Value::from_safe_string(self.first_page),
            data => Value::from_safe_string(json),
        }
    }
}

/// The list of what `item` makes of each of `all`, on all cores.
pub fn list<T: Sync>(
    all: &[T],
    item: impl Fn(&T) -> page::Result<ListItem> + Sync + Send,
) -> page::Result<List> {
    let mut list = List::default();
    for batch in all.chunks(BATCH) {
        batch
            .par_iter()
            .map(&item)
            .collect::<page::Result<Vec<_>>>()?
            .into_iter()
            .for_each(|item| list.add(item));
    }
    Ok(list)
}
