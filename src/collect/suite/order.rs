//! The order in which a JVM ran its tests, so that one of them can run again after those that came before it.

use serde::{Deserialize, Serialize};

use crate::collect::jvm::agent::{Step, Welcome};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Order {
    /// What the build asked of the framework, as `fdg.launch.Request` words it. The last is in force.
    requests: Vec<String>,
    steps: Vec<Step>,
}

/// What runs before a test that runs again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Before {
    #[default]
    Nothing,
    /// The earlier tests of its class, or of the suite class that it ran in.
    ItsClass,
    /// All that ran before it in its JVM.
    Everything,
    /// The build, which then runs its class.
    TheBuild,
}

/// How a failing test has been found to fail as it did in the suite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Way {
    pub before: Before,
    /// Its message is another in each run.
    pub varies: bool,
}

impl Order {
    pub fn under(request: &str) -> Self {
        Self { requests: vec![request.to_owned()], steps: Vec::new() }
    }

    pub fn request(&self) -> &str {
        self.requests.last().map_or("", |request| request)
    }

    pub fn change_request(&mut self, request: String) {
        if self.request() != request {
            self.requests.push(request);
        }
    }

    /// Gives its place.
    pub fn push(&mut self, id: String, root: String) -> usize {
        self.steps.push(Step { id, root, request: self.requests.len().saturating_sub(1) });
        self.steps.len() - 1
    }

    /// The class that the framework was asked to run for the test at a place.
    pub fn root(&self, place: usize) -> Option<&str> {
        self.steps.get(place).map(|step| &*step.root)
    }

    pub fn up_to(&self, place: usize) -> Self {
        Self { requests: self.requests.clone(), steps: self.steps.iter().take(place + 1).cloned().collect() }
    }

    fn steps(&self, place: usize, before: Before) -> impl Iterator<Item = &Step> {
        let root = self.steps.get(place).map(|step| &step.root);
        let earlier = self.steps.iter().take(place + 1);
        earlier.filter(move |step| before == Before::Everything || Some(&step.root) == root)
    }

    /// The ways to run a test that differ from each other, narrowest first, each with how many tests run before it.
    pub fn ways(&self, place: usize, class: &str) -> Vec<(Before, usize)> {
        let count = |before| self.steps(place, before).count().saturating_sub(1);
        let (of_class, all) = (count(Before::ItsClass), count(Before::Everything));
        // A suite class may set something up.
        let is_in_a_suite = self.steps.get(place).is_some_and(|step| step.root != class);
        let mut ways = vec![(Before::Nothing, 0)];
        ways.extend((of_class > 0 || is_in_a_suite).then_some((Before::ItsClass, of_class)));
        ways.extend((all > of_class).then_some((Before::Everything, all)));
        ways
    }

    /// With what `fdg.Frameworks.runOne` needs to run the test at a place.
    pub fn tell(&self, welcome: Welcome, place: usize, before: Before) -> Welcome {
        Welcome {
            requests: self.requests.clone(),
            steps: self.steps(place, before).cloned().collect(),
            runs_alone: before == Before::Nothing,
            ..welcome
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_runs_more_than_the_last() {
        let mut order = Order::under("");
        for (id, root) in [("a", "A"), ("b", "B"), ("c", "A"), ("d", "Suite")] {
            order.push(id.into(), root.into());
        }
        let [nothing, class, all] = [Before::Nothing, Before::ItsClass, Before::Everything];
        assert_eq!(order.ways(0, "A"), [(nothing, 0)]);
        assert_eq!(order.ways(1, "B"), [(nothing, 0), (all, 1)]);
        assert_eq!(order.ways(2, "A"), [(nothing, 0), (class, 1), (all, 2)]);
        assert_eq!(order.ways(3, "D"), [(nothing, 0), (class, 0), (all, 3)]);
        let ids = |before| {
            String::from_iter(order.tell(Welcome::default(), 2, before).steps.into_iter().map(|it| it.id))
        };
        assert_eq!([ids(class), ids(all)], ["ac", "abc"]);
    }
}
