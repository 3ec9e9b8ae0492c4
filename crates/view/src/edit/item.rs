//! The node or link that an edit applies to, and the choice of ids for new ones.

use wardrop_core::model::{Error, LinkId, Network, NodeId};

/// A node or a link of the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// A node.
    Node(NodeId),
    /// A link.
    Link(LinkId),
}

impl Item {
    /// Searches for `text` as an id, which may follow the word "node" or "link", and then as part of an id or a name.
    pub fn find(network: &Network, text: &str) -> Result<Self, Error> {
        let (text, lower) = (text.trim(), text.trim().to_lowercase());
        let node = |id: &str| network.node_with_id(id).ok().map(Self::Node);
        let link = |id: &str| network.link_with_id(id).ok().map(Self::Link);
        let with_kind = || match text.split_once(' ')? {
            (kind, id) if kind.eq_ignore_ascii_case("node") => node(id.trim()),
            (kind, id) if kind.eq_ignore_ascii_case("link") => link(id.trim()),
            _ => None,
        };
        let holds = |name: &str| !lower.is_empty() && name.to_lowercase().contains(&lower);
        node(text)
            .or_else(|| link(text))
            .or_else(with_kind)
            .or_else(|| network.node_ids().find(|&node| holds(&network.nodes[node].id)).map(Self::Node))
            .or_else(|| {
                network.link_ids().find(|&link| network.links[link].name.as_deref().is_some_and(holds)).map(Self::Link)
            })
            .ok_or_else(|| {
                Error::invalid_request(
                    format!("No node or link is called \"{text}\""),
                    "Give an id, such as \"node 12\" or \"link 7\"",
                )
            })
    }

    /// Returns its id as the user wrote it, or `None` if the network does not have it.
    pub fn id(self, network: &Network) -> Option<&str> {
        match self {
            Self::Node(node) => Some(&network.nodes.get(node.index())?.id),
            Self::Link(link) => Some(&network.links.get(link.index())?.id),
        }
    }

    /// Names it as in "node 4". Fails if the network does not have it.
    pub fn named(self, network: &Network) -> Result<String, Error> {
        let kind = if matches!(self, Self::Node(_)) { "node" } else { "link" };
        let gone = || Error::invalid_request(format!("That {kind} is no longer in the network"), "Choose another");
        self.id(network).map(|id| format!("{kind} {id}")).ok_or_else(gone)
    }
}

/// The first free number after those in use.
pub(super) fn next_id<'a>(ids: impl Iterator<Item = &'a String> + Clone) -> String {
    let largest = ids.clone().filter_map(|id| id.parse::<u32>().ok()).max().map_or(0, u64::from);
    let is_free = |id: &String| ids.clone().all(|taken| taken != id);
    (largest + 1..).map(|number| number.to_string()).find(is_free).unwrap_or_default()
}

/// Returns `id` without surrounding space. Fails if it is empty or among `taken`.
pub(super) fn free_id<'a>(kind: &str, id: &str, mut taken: impl Iterator<Item = &'a String>) -> Result<String, Error> {
    let id = id.trim();
    if id.is_empty() {
        Err(Error::invalid_request(format!("A {kind} needs an id"), "Give it a name or a number"))
    } else if taken.any(|taken| taken == id) {
        Err(Error::invalid_request(format!("There is already a {kind} \"{id}\""), "Choose another id"))
    } else {
        Ok(id.to_owned())
    }
}

/// The name of the class at a position. Fails if the network has none there.
pub(super) fn class_name(network: &Network, class: usize) -> Result<String, Error> {
    let gone = || Error::invalid_request("That class is no longer in the network", "Choose another");
    network.classes.get(class).map(|own| own.name.clone()).ok_or_else(gone)
}
