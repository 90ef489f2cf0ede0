//! What a front end in another language needs: tasks and options by name, and inputs as arrays.
//! Shared by the Partita crates, and not part of the stable API.

pub use graph_io::WeightRange;
pub use graph_io::arrays::{Columns, Edges, Hyperedges, Matrix};

#[cfg(feature = "lp")]
pub use crate::arrays::program;
pub use crate::arrays::{Arrays, Field};
use crate::error::{Error, Result};
use crate::given::FromGiven;
pub use crate::given::{Given, at_home};
pub use crate::note::respell;
pub use crate::outputs::Printing;
pub use crate::picture::Picture;
use crate::session::{self, Task};
pub use crate::session::{Frontend, Stage};
pub use crate::synonyms::meant;
pub use crate::table::Column;
use crate::{Input, Reading, Report, tasks};

/// Runs the task that the command calls `task`.
pub fn run(task: &str, input: Input, options: Given, frontend: &dyn Frontend) -> Result<Report> {
    let run = match task {
        "embed" => run_as::<tasks::Embed>,
        "cluster" => run_as::<tasks::Cluster>,
        "hypercluster" => run_as::<tasks::Hypercluster>,
        "map" => run_as::<tasks::Map>,
        "color" => run_as::<tasks::Color>,
        "centrality" => run_as::<tasks::Centrality>,
        "maxflow" => run_as::<tasks::Maxflow>,
        #[cfg(feature = "lp")]
        "lp" => run_as::<tasks::Lp>,
        "score" => run_as::<tasks::Score>,
        "info" => run_as::<tasks::Info>,
        "convert" => run_as::<tasks::Convert>,
        _ => return Err(Error::usage(format!("there is no task {task:?}"))),
    };
    run(input, options, frontend)
}

/// Runs the task that takes the name of a model in place of an input.
pub fn generate(model: Given, options: Given, frontend: &dyn Frontend) -> Result<Report> {
    run_as::<tasks::Generate>(FromGiven::from_given(model, "model")?, options, frontend)
}

/// The options for reading.
pub fn reading(options: Given) -> Result<Reading> {
    Reading::from_given(options, "reading")
}

fn run_as<T: Task + FromGiven>(
    input: T::Input,
    options: Given,
    frontend: &dyn Frontend,
) -> Result<Report> {
    session::run(&T::from_given(options, "options")?, input, frontend)
}
