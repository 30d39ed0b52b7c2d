//! Several clients on one case.

use std::path::PathBuf;

use tokio::sync::mpsc::unbounded_channel;

use super::*;
use crate::case::labels::Author;
use crate::case::{self, Request};
use crate::collect::{Link, Update};
use crate::session::Verdict::{self, Correct, Incorrect};

fn demo() -> Arc<Case> {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("assets/demo");
    Arc::new(case::open(&Request { path, ..Request::default() }).unwrap())
}

fn client(folder: &Path) -> Debugging {
    Debugging::new(demo(), Answers::open(&folder.join("answers")).unwrap(), Settings::default())
}

fn agents(candidate: usize, verdict: Verdict) -> Applied {
    Applied { author: Author::Agent, ..Applied::new(candidate, verdict) }
}

#[test]
fn a_person_and_an_agent_answer_on_one_case_and_nothing_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let (mut person, mut agent) = (client(folder.path()), client(folder.path()));
    agent.answer(agents(0, Correct)).unwrap();
    person.answer(Applied::new(1, Incorrect)).unwrap();
    agent.answer(agents(2, Correct)).unwrap();
    assert!(matches!(person.ready_event(), Some(Event::Answered(new)) if new == [agents(2, Correct)]));
    assert!(person.ready_event().is_none());
    assert_eq!(person.applied(), [agents(0, Correct), Applied::new(1, Incorrect), agents(2, Correct)]);
    assert_eq!((person.applied(), person.question()), (agent.applied(), agent.question()));

    // A person overrules an agent, never the other way round, and takes back their own answer first.
    person.answer(Applied::new(0, Incorrect)).unwrap();
    assert!(agent.answer(agents(0, Correct)).unwrap_err().to_string().contains("a person has answered"));
    agent.answer(agents(3, Correct)).unwrap();
    assert_eq!(person.undo(Some(Author::Person)).unwrap(), Some(Applied::new(0, Incorrect)));
    let all = [agents(0, Correct), Applied::new(1, Incorrect), agents(2, Correct), agents(3, Correct)];
    assert_eq!(client(folder.path()).applied(), all);
}

#[test]
fn the_question_being_read_stays_until_somebody_answers_it() {
    let folder = tempfile::tempdir().unwrap();
    let (mut person, mut agent) = (client(folder.path()), client(folder.path()));
    person.keep_each_question();
    let read = person.question().unwrap().candidate;
    agent.answer(agents(usize::from(read == 0), Incorrect)).unwrap();
    person.ready_event().unwrap();
    assert_eq!(person.question().unwrap().candidate, read);
    agent.answer(agents(read, Correct)).unwrap();
    person.ready_event().unwrap();
    assert_eq!(person.question(), agent.question());
}

#[tokio::test]
async fn an_answer_that_is_given_while_a_case_is_on_its_way_counts_in_it() {
    let ((post, updates), (requests, _served)) = (unbounded_channel(), unbounded_channel());
    let mut bug = Debugging::new(demo(), Answers::default(), Settings::default());
    bug.follow(Link { updates, requests });
    post.send(Update::Case(demo())).unwrap();
    drop(post);
    bug.answer(Applied::new(0, Incorrect)).unwrap();
    let question = bug.question();
    assert!(matches!(bug.next_event().await, Event::Case));
    assert_eq!((bug.applied(), bug.question()), (&[Applied::new(0, Incorrect)][..], question));
    assert!(matches!(bug.next_event().await, Event::Ended));
}
