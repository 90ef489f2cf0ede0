//! The words that other tools use for our options and commands, which newcomers try first.

/// Each is a word and the option that does its job. The first that a task has counts.
const SYNONYMS: [(&str, &str); 20] = [
    ("algorithm", "solver"),
    ("algorithm", "method"),
    ("gamma", "resolution"),
    ("initial_membership", "warm_start"),
    ("k", "communities"),
    ("max_comm_size", "max_size"),
    ("method", "solver"),
    ("n_clusters", "communities"),
    ("n_iterations", "iterations"),
    ("n_jobs", "threads"),
    ("normalized", "normalize"),
    ("random_state", "seed"),
    ("resolution_parameter", "resolution"),
    ("solver", "method"),
    ("source", "sources"),
    ("source", "columns"),
    ("target", "sink"),
    ("target", "columns"),
    ("weight", "weight_column"),
    ("weights", "weight_column"),
];

/// The message for a `word` that is no option, if it stands for one that the task `has`.
pub fn meant(word: &str, has: impl Fn(&str) -> bool) -> Option<String> {
    let (_, ours) = SYNONYMS.iter().find(|(theirs, ours)| *theirs == word && has(ours))?;
    let also = if *ours == "weight_column" { " and `unweighted`" } else { "" };
    Some(format!("there is no option `{word}`; see `{ours}`{also}"))
}

/// The message for a `word` that is no command, if it names the job of one.
#[cfg(feature = "cli")]
pub(crate) fn command(word: &str) -> Option<String> {
    let ours = match word {
        "communities" | "community" | "leiden" | "louvain" => "cluster",
        "betweenness" => "centrality",
        "mincut" => "maxflow",
        _ => return None,
    };
    Some(format!("there is no command {word:?}; try `partita {ours}`"))
}
