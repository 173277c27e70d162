//! The progress of a long run. It shows on a terminal, unless the results go there too.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::io::{self, IsTerminal};
use std::time::Duration;

const QUIET_TIME: Duration = Duration::from_millis(500);

pub struct Progress(ProgressBar);

impl Default for Progress {
    fn default() -> Self {
        let style = ProgressStyle::with_template("{spinner} {human_pos} grants in {elapsed}");
        Self(
            ProgressBar::hidden()
                .with_style(style.expect("the template is valid"))
                .with_finish(ProgressFinish::AndClear),
        )
    }
}

impl Progress {
    pub fn count(&self, grants: u64) {
        if grants.is_multiple_of(64) && self.0.elapsed() > QUIET_TIME {
            if self.0.is_hidden() && !io::stdout().is_terminal() {
                self.0.set_draw_target(ProgressDrawTarget::stderr());
            }
            self.0.set_position(grants);
        }
    }
}
