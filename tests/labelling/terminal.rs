//! What only a real terminal shows: signals, raw input, resizing, the editor.

use std::io::{BufRead, BufReader};

use nix::sys::signal::Signal;
use portable_pty::{PtySize, native_pty_system};
use predicates::str::contains;

use crate::saved_events;
use crate::support::pty::{PATIENCE, Pty};
use crate::support::{FDG, Home, demo};

fn label(home: &Home) -> Pty {
    let mut screen = home.screen(&[&"label", &demo()]);
    screen.wait_for("q quit");
    screen
}

#[test]
fn quitting_prints_the_suspects_and_how_to_resume() {
    let home = Home::new();
    let mut screen = label(&home);
    screen.send("i").wait_for("Question 2 of 10").send("q");
    assert_eq!(screen.wait_for_exit(), 0);
    screen.assert_restored();
    screen.wait_for("Day.next()").wait_for("To resume: fdg label");
    label(&home).wait_for("Question 2 of 10").wait_for("Resumed with 1 saved answer");
}

#[test]
fn ctrl_c_and_signals_restore_the_terminal() {
    let stops: [fn(&mut Pty) -> &mut Pty; 3] = [
        |screen| screen.send("\x03"),
        |screen| screen.signal(Signal::SIGTERM),
        |screen| screen.signal(Signal::SIGINT),
    ];
    for stop in stops {
        let home = Home::new();
        let mut screen = label(&home);
        assert!(screen.screen().alternate_screen());
        stop(&mut screen).wait_for_exit();
        screen.assert_restored();
        assert_eq!(saved_events(&home), [""; 0]);
    }
}

#[test]
fn a_script_answers_beside_the_screen_and_an_answer_survives_kill_9() {
    let home = Home::new();
    let mut screen = label(&home);
    screen.send("c").wait_for("Question 2 of 10");
    home.fdg().arg("undo").arg(demo()).assert().success().stdout(contains("Took back Correct"));
    screen.wait_for("Another fdg took an answer back").wait_for("Question 1 of 10");
    screen.send("u").wait_for("There is no answer to take back");
    std::thread::sleep(std::time::Duration::from_secs(1));
    screen.send("c").wait_for("Question 2 of 10");
    screen.signal(Signal::SIGKILL).wait_for_exit();
    home.fdg().arg("undo").arg(demo()).assert().success().stdout(contains("Took back Correct"));
}

#[test]
fn pasted_and_repeated_keys_answer_nothing_unseen() {
    let home = Home::new();
    let mut screen = label(&home);
    screen.send("\x1b[200~cicq\x1b[201~").wait_for("Pasted text is ignored");
    screen.send("cccciiii").wait_for("Question 2 of 10").send("q").wait_for_exit();
    assert_eq!(saved_events(&home).len(), 1);
}

#[test]
fn a_wider_window_brings_the_code_in() {
    let home = Home::new();
    let mut screen = label(&home);
    assert!(!screen.text().contains("Why this test"));
    screen.resize(160, 45).wait_for("Why this test").wait_for("public Day(int year, int month, int day)");
}

#[test]
fn the_editor_opens_at_the_line_and_the_screen_comes_back() {
    let home = Home::new();
    let mut command = home.on_terminal(FDG, &[&"label", &demo()]);
    command.env("EDITOR", r#"sh -c 'echo "editing $1 ${2##*/}"; read _' editor"#);
    let mut screen = Pty::spawn(command);
    screen.wait_for("q quit").send("/isLeap\r").wait_for("1 of").send("e").wait_for("editing +17 Years.java");
    screen.assert_restored();
    screen.send("\r").wait_for("Question 1 of 10");
}

#[test]
fn no_color_leaves_every_cell_uncoloured() {
    let is_coloured = |no_color: &str| {
        let home = Home::new();
        let mut command = home.on_terminal(FDG, &[&"demo"]);
        command.env("NO_COLOR", no_color);
        let mut pty = Pty::spawn(command);
        let screen = pty.wait_for("q quit").screen();
        let mut cells = (0..24).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)));
        cells.any(|cell| [cell.fgcolor(), cell.bgcolor()] != [vt100::Color::Default; 2])
    };
    assert!(is_coloured("") && !is_coloured("1"));
}

#[test]
fn the_demo_starts_afresh_and_ends_on_the_fault() {
    let home = Home::new();
    for _ in 0..2 {
        let mut screen = home.screen(&[&"demo", &"--budget", &"1"]);
        screen
            .wait_for("A car park overcharges")
            .wait_for("q quit")
            .send("i")
            .wait_for("The fault is in Time.hourOfDay");
        screen.send("q").wait_for_exit();
    }
}

#[test]
fn three_of_the_demos_recorded_answers_put_the_fault_first() {
    let home = Home::new();
    home.screen(&[&"demo"]).wait_for("Is this right, given its inputs?").wait_for("line 22: assertEquals");
    let mut screen = home.screen(&[&"demo", &"--autoplay", &"--pace", &"0", &"--budget", &"3"]);
    screen.wait_for("The fault is in Time.hourOfDay, which your answers rank 1.");
}

#[test]
fn autoplay_reaches_the_fault_and_saves_nothing() {
    let home = Home::new();
    let mut screen = home.screen(&[&"label", &demo(), &"--autoplay", &"--pace", &"0"]);
    screen.wait_for("Answered 10 of 10").wait_for("The top suspect is Years.isLeap");
    assert_eq!(saved_events(&home), [""; 0]);
}

#[test]
fn the_rest_of_a_long_paste_does_not_come_back_as_keys() {
    let home = Home::new();
    let mut screen = label(&home);
    screen.send(&format!("x{}", "c".repeat(3000))).wait_for("Pasted text is ignored");
    screen.send("?").wait_for("the first row").send("q").wait_for_exit();
    assert_eq!(saved_events(&home), [""; 0]);
}

#[test]
fn closing_the_terminal_ends_the_program() {
    let home = Home::new();
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut child = pair.slave.spawn_command(home.on_terminal(FDG, &[&"demo"])).unwrap();
    let frames = BufReader::new(pair.master.try_clone_reader().unwrap());
    assert!(frames.split(b'\x1b').any(|part| part.unwrap().ends_with(b"quit")));
    drop(pair);

    let mut killer = child.clone_killer();
    let (ended, ending) = std::sync::mpsc::channel();
    std::thread::spawn(move || ended.send(child.wait()));
    let status = ending.recv_timeout(PATIENCE).inspect_err(|_| _ = killer.kill()).unwrap().unwrap();
    assert!(status.exit_code() <= 1, "{status}");
}
