//! The scheduler, with the tests playing the page, its workers and its clock.

use std::sync::Arc;

use kurbo::Rect;
use nacre_scene::results::Report;
use nacre_scene::{Error, Method, Scenario};
use nacre_worker::schedule::{Command, Event, Inputs, Lane, Request, SolveScheduler, Status};
use nacre_worker::{FieldValues, FieldView, Reply, Task};
use num_complex::Complex64;

const VIEW: FieldView = FieldView {
    bounds: Rect::new(0.0, 0.0, 2.0, 1.0),
    columns: 200,
    rows: 90,
    scattered: false,
    quantity: nacre_scene::FieldQuantity::Axial,
};

struct Page {
    scheduler: SolveScheduler,
    inputs: Inputs,
    now_ms: f64,
    /// The jobs that may still reply, oldest first.
    running: Vec<Request>,
    complaints: Vec<String>,
}

fn scenario(wavelength: f64) -> Scenario {
    let mut scenario = Scenario::default();
    scenario.wavelength = Some(wavelength);
    scenario
}

fn pattern(converged: bool) -> Reply {
    let mut report = Report::default();
    report.converged = converged;
    Reply::Pattern {
        report,
        back_and_forward_m: None,
        amplitudes: FieldValues::default(),
        milliseconds: 1.0,
    }
}

/// A field whose real part is the number of its row.
fn field(request: &Request) -> Reply {
    let Task::Field { view, rows, .. } = request.job().task else {
        panic!("{request:?} asks for no field");
    };
    let row = |row: usize| vec![[row as f32, 0.0]; view.columns];
    Reply::Field(FieldValues::pack((rows[0]..rows[1]).flat_map(row)))
}

impl Page {
    fn new() -> Self {
        Self {
            scheduler: SolveScheduler::new(2),
            inputs: Inputs::default(),
            now_ms: 0.0,
            running: Vec::new(),
            complaints: Vec::new(),
        }
    }

    /// A page that shows the converged pattern and the coarse field at a wavelength of 1.
    fn with_field() -> Self {
        let mut page = Self::new();
        page.change(|inputs| inputs.field_view = Some(VIEW));
        page.draw(1.0);
        assert_eq!(page.lanes(), [Lane::Preview], "the pattern goes first");
        page.reply(Lane::Preview, pattern(false));
        page.reply_with_field(Lane::CoarseField);
        page.reply(Lane::Solve, pattern(true));
        page
    }

    fn send(&mut self, event: Event) {
        for command in self.scheduler.handle(event, self.now_ms) {
            match command {
                Command::Run(request) => self.running.push(request),
                Command::Cancel(lane) | Command::Restart(lane) => {
                    self.running.retain(|request| request.lane() != lane);
                }
                Command::Supersede(_) | Command::Overtake(_) => {}
                Command::Complain(text) => self.complaints.push(text),
            }
        }
    }

    fn change(&mut self, change: impl FnOnce(&mut Inputs)) {
        change(&mut self.inputs);
        self.send(Event::Changed(self.inputs.clone()));
    }

    fn draw(&mut self, wavelength: f64) {
        self.change(|inputs| inputs.problem = Some(Arc::new(scenario(wavelength))));
    }

    fn hold(&mut self, is_held: bool) {
        self.change(|inputs| inputs.in_gesture = is_held);
    }

    fn wait(&mut self, milliseconds: f64) {
        let end = self.now_ms + milliseconds;
        while let Some(due) = self.scheduler.wake_at_ms().filter(|due| *due <= end) {
            assert!(due > self.now_ms, "the scheduler would spin");
            self.now_ms = due;
            self.send(Event::Woken);
        }
        self.now_ms = end;
    }

    fn take(&mut self, lane: Lane) -> Request {
        let place = self.running.iter().position(|job| job.lane() == lane);
        self.running.remove(place.expect("the lane has a job"))
    }

    fn reply_to(&mut self, request: Request, reply: Reply) {
        self.send(Event::Replied(request, Box::new(reply)));
    }

    fn reply(&mut self, lane: Lane, reply: Reply) {
        let request = self.take(lane);
        self.reply_to(request, reply);
    }

    fn reply_with_field(&mut self, lane: Lane) {
        let request = self.take(lane);
        let reply = field(&request);
        self.reply_to(request, reply);
    }

    fn lanes(&self) -> Vec<Lane> {
        self.running.iter().map(Request::lane).collect()
    }

    /// The status, and the wavelength of the pattern on show.
    fn shown(&self) -> (Status, Option<f64>) {
        let answer = self.scheduler.answer();
        let wavelength = answer.and_then(|answer| answer.scenario.wavelength);
        (self.scheduler.status(), wavelength)
    }
}

#[test]
fn an_edit_is_previewed_and_then_solved() {
    for (converged, verdict) in [(true, Status::Converged), (false, Status::NotConverged)] {
        let mut page = Page::new();
        page.draw(1.0);
        assert_eq!(page.shown(), (Status::default(), None));
        page.reply(Lane::Preview, pattern(false));
        assert_eq!(page.shown(), (Status::Preview, Some(1.0)));
        page.reply_to(page.running[0].clone(), Reply::Progress(0.5));
        let progress = Some(0.5);
        assert_eq!(page.scheduler.status(), Status::Solving { progress });
        page.reply(Lane::Solve, pattern(converged));
        page.draw(1.0);
        assert_eq!(page.shown(), (verdict, Some(1.0)));
        assert_eq!((page.lanes(), page.scheduler.wake_at_ms()), (vec![], None));
    }
}

#[test]
fn a_drag_gets_only_previews_until_the_hand_rests_or_lets_go() {
    for lets_go in [false, true] {
        let mut page = Page::new();
        page.hold(true);
        for step in 1..10 {
            page.draw(step.into());
            assert_eq!(page.scheduler.status() == Status::Preview, step > 1);
            page.reply(Lane::Preview, pattern(false));
            page.wait(100.0);
            assert_eq!(page.lanes(), []);
        }
        if lets_go {
            page.hold(false);
        }
        page.wait(if lets_go { 0.0 } else { 100.0 });
        assert_eq!(page.lanes(), [Lane::Solve]);
        page.hold(false);
        page.wait(1000.0);
        assert_eq!(page.lanes(), [Lane::Solve], "it is asked for once");
    }
}

#[test]
fn a_late_answer_is_shown_only_in_a_drag_and_never_as_converged() {
    for (in_gesture, shown) in [(false, 1.0), (true, 2.0)] {
        let mut page = Page::new();
        page.draw(1.0);
        page.reply(Lane::Preview, pattern(false));
        page.hold(in_gesture);
        page.draw(2.0);
        page.draw(3.0);
        page.reply(Lane::Preview, pattern(false));
        page.reply(Lane::Solve, pattern(true));
        let (status, wavelength) = page.shown();
        assert_eq!((status.is_solved(), wavelength), (false, Some(shown)));
    }
}

#[test]
fn a_fixed_mesh_has_no_preview_and_a_refusal_no_solve() {
    let mut page = Page::new();
    let mut fixed = scenario(1.0);
    fixed.solver.method = Some(Method::Pulse);
    page.change(|inputs| inputs.problem = Some(Arc::new(fixed)));
    page.reply(Lane::Solve, pattern(false));
    assert_eq!(page.scheduler.status(), Status::FixedMesh);

    page.draw(f64::NAN);
    page.reply(Lane::Preview, Reply::Failed(Error::new("no")));
    page.hold(true);
    assert_eq!(page.scheduler.status(), Status::Failed(Error::new("no")));
    assert_eq!(page.lanes(), []);

    page.change(|inputs| inputs.problem = None);
    assert_eq!(page.shown(), (Status::default(), None));
}

#[test]
fn a_crash_is_tried_once_more_and_then_waits_for_the_user() {
    let mut page = Page::new();
    let crash = || Reply::Crashed("out of memory".into());
    page.draw(1.0);
    page.reply(Lane::Preview, crash());
    assert!(page.complaints[0].contains("out of memory"));
    page.reply(Lane::Preview, crash());
    let crashed = Status::Crashed("out of memory".into());
    assert_eq!((page.scheduler.status(), page.lanes()), (crashed, vec![]));
    page.send(Event::Retry);
    assert_eq!(page.lanes(), [Lane::Preview]);
}

#[test]
fn a_stopped_solve_waits_for_the_user_or_an_edit() {
    let mut page = Page::new();
    page.draw(1.0);
    page.send(Event::Stop);
    page.wait(1000.0);
    assert!(page.scheduler.status().is_failure() && page.lanes().is_empty());
    page.draw(2.0);
    assert_eq!(page.lanes(), [Lane::Preview]);
}

#[test]
fn the_sharp_field_is_put_together_from_strips_in_any_order() {
    let mut page = Page::with_field();
    assert_eq!(page.lanes(), []);
    page.wait(200.0);
    assert!(page.running.len() > 2);
    page.running.reverse();
    while !page.running.is_empty() {
        assert!(!page.scheduler.field().unwrap().sharp);
        page.reply_with_field(Lane::SharpField);
    }
    let grid = page.scheduler.field().unwrap();
    let rows = grid
        .values
        .chunks(VIEW.columns)
        .map(|row| row[0][0] as usize);
    assert!(grid.sharp && rows.eq(0..VIEW.rows));
}

#[test]
fn an_edit_drops_the_sharp_field_and_opening_drops_the_picture() {
    let mut page = Page::with_field();
    page.wait(200.0);
    page.draw(2.0);
    assert_eq!(page.lanes(), [Lane::Preview]);
    assert!(page.scheduler.field().is_some());
    page.change(|inputs| inputs.opened += 1);
    assert!(page.scheduler.field().is_none());
}

#[test]
fn in_a_drag_the_coarse_field_pauses_and_then_takes_the_newest_answer() {
    let mut page = Page::with_field();
    page.hold(true);
    page.draw(2.0);
    page.reply(Lane::Preview, pattern(false));
    page.wait(10.0);
    page.reply_with_field(Lane::CoarseField);
    // With one spare core, 10 ms of work are followed by a pause of 90 ms.
    for wavelength in [3.0, 4.0] {
        page.draw(wavelength);
        page.reply(Lane::Preview, pattern(false));
        page.wait(40.0);
        assert_eq!(page.lanes(), []);
    }
    page.wait(20.0);
    page.reply_with_field(Lane::CoarseField);
    let grid = page.scheduler.field().unwrap();
    assert_eq!(grid.scenario.wavelength, Some(4.0));
}

#[test]
fn a_field_that_fails_is_reported_once_and_leaves_the_pattern() {
    let mut page = Page::with_field();
    page.wait(200.0);
    page.reply(Lane::SharpField, Reply::Crashed("broken".into()));
    page.wait(1000.0);
    assert_eq!((page.complaints.len(), page.lanes()), (1, vec![]));
    assert!(page.scheduler.field().is_none());
    assert_eq!(page.scheduler.status(), Status::Converged);
}

const FRAME_MS: f64 = 16.0;

/// A far field with a resonance, which jumps at a wavelength of 2.
fn far_field(wavelength: f64) -> Vec<Complex64> {
    let resonance = 0.05 / Complex64::new(wavelength - 1.4, 0.05);
    let jump = if wavelength < 2.0 { 1.0 } else { -2.0 };
    let amplitude = |degrees: u32| jump + resonance + f64::from(degrees).to_radians().cos();
    (0..360).map(amplitude).collect()
}

impl Page {
    /// Moves to each wavelength in turn, a frame apart, while previews take `frames` each. For each
    /// move it gives the error of the curve, if that is shown as the drawing's.
    fn drag(&mut self, wavelengths: impl Iterator<Item = f64>, frames: usize) -> Vec<Option<f64>> {
        let step = |(count, wavelength): (usize, f64)| {
            self.draw(wavelength);
            let curve = self.scheduler.curve();
            let curve = curve.filter(|curve| curve.scenario.wavelength == Some(wavelength));
            let error = curve.map(|curve| {
                let exact = Vec::from_iter(far_field(wavelength).iter().map(Complex64::norm_sqr));
                let pairs = curve.report.rcs_m.iter().flatten().zip(&exact);
                let miss = pairs.map(|(a, b)| a - b).fold(0.0, f64::hypot);
                miss / exact.iter().copied().fold(0.0, f64::hypot)
            });
            self.wait(FRAME_MS);
            // The worker is on its oldest job, and only the newest waits behind that.
            if count % frames == 0 && !self.running.is_empty() {
                let request = self.running.remove(0);
                self.running = Vec::from_iter(self.running.pop());
                self.preview(request, FRAME_MS * frames as f64);
            }
            error
        };
        wavelengths.enumerate().map(step).collect()
    }

    fn preview(&mut self, request: Request, milliseconds: f64) {
        let scenario = Scenario::from_json(&request.job().scenario).unwrap();
        let exact = far_field(scenario.vacuum_wavelength());
        let mut report = Report::default();
        report.rcs_m = Some(exact.iter().map(Complex64::norm_sqr).collect());
        let reply = Reply::Pattern {
            report,
            back_and_forward_m: None,
            amplitudes: FieldValues::pack(exact.iter().map(|u| [u.re as f32, u.im as f32])),
            milliseconds,
        };
        self.reply_to(request, reply);
    }
}

#[test]
fn a_drag_that_outruns_the_solver_has_a_true_curve_at_nearly_every_move() {
    let mut page = Page::new();
    page.hold(true);
    let errors = page.drag((0..200).map(|step| 1.0 + 0.004 * f64::from(step)), 4);
    let shown: Vec<_> = errors.iter().flatten().collect();
    assert!(shown.len() > 170, "{errors:?}");
    assert!(shown.iter().all(|&&error| error < 2e-2), "{errors:?}");
    assert_eq!(page.scheduler.status(), Status::Preview);

    page.running.clear();
    page.hold(false);
    let request = page.take(Lane::Preview);
    page.preview(request, 1.0);
    assert_eq!(page.scheduler.curve(), page.scheduler.answer());
    assert_eq!(page.lanes(), [Lane::Solve]);
}

#[test]
fn a_fit_is_given_up_once_a_solve_shows_a_jump() {
    let mut page = Page::new();
    page.hold(true);
    let errors = page.drag((0..150).map(|step| 1.801 + 0.004 * f64::from(step)), 4);
    let is_wrong = |error: &&Option<f64>| error.is_some_and(|error| error > 2e-2);
    // Nothing can know of the jump until a solve beyond it is back. One starts in every eight
    // frames, and takes four.
    assert!(errors.iter().filter(is_wrong).count() <= 12, "{errors:?}");
    assert!(errors[100..].iter().all(|e| e.is_some() && !is_wrong(&e)));
}

#[test]
fn previews_are_checked_once_a_full_solve_has_proved_one_wrong() {
    let with_back_lobe = |converged: bool, size: f32| {
        let mut reply = pattern(converged);
        if let Reply::Pattern { amplitudes, .. } = &mut reply {
            *amplitudes = FieldValues::pack([[1.0, 0.0], [size, 0.0]].into_iter());
        }
        reply
    };
    for (converged, size, is_checked) in [
        (true, 0.505, false),
        (true, 0.55, true),
        (false, 0.55, false),
    ] {
        let mut page = Page::new();
        page.draw(1.0);
        page.reply(Lane::Preview, with_back_lobe(false, 0.5));
        page.reply(Lane::Solve, with_back_lobe(converged, size));
        page.draw(1.1);
        let task = page.take(Lane::Preview).job().task;
        assert_eq!(matches!(task, Task::CheckedPreview), is_checked);

        let mut other = scenario(1.1);
        other.name = Some("Another".into());
        page.change(|inputs| inputs.problem = Some(Arc::new(other)));
        assert!(matches!(page.take(Lane::Preview).job().task, Task::Preview));
    }
}
