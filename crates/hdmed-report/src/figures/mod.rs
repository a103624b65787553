//! The figures, as SVG. Each can be drawn for a page or for a phone.

mod associations;
mod axis;
mod canvas;
mod comparison;
mod diagram;
mod evidence;
mod flow;
mod forest;
mod layout;
mod map;
mod power;
mod rows;
mod sensitivity;
mod text;
mod traces;

pub(crate) use associations::associations;
pub(crate) use canvas::Width;
pub(crate) use comparison::comparison;
pub(crate) use diagram::diagram;
pub(crate) use evidence::evidence;
pub(crate) use flow::flow;
pub(crate) use forest::forest;
pub(crate) use map::map;
pub use power::power_figure;
pub(crate) use sensitivity::sensitivity;
pub(crate) use traces::traces;
