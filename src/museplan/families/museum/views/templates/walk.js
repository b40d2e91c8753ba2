// Shows the tour of tour.html one stage at a time, and keeps the visitor's ticks in the browser.
"use strict";

const MS_PER_MINUTE = 60000;
// A walk that should have ended so long ago belongs to another day.
const STALE_AFTER_MINUTES = 6 * 60;

function clockNow() {
  return new Date().toTimeString().slice(0, "HH:MM".length);
}

// Returns the end of an address that makes the server's page plan a tour, or show a given one.
function tourFragment(visitor, code) {
  const fields = new URLSearchParams({ visitor: JSON.stringify(visitor) });
  if (code) {
    fields.set("tour", code);
  }
  return `#${fields}`;
}

// How far the visitor has come on one tour. It outlives the page, where the browser allows that.
class Progress {
  constructor(tour) {
    // The 1 is the version of what is stored.
    this.key = `museplan/1/${tour.dataset.code}/${tour.dataset.visitor}`;
    this.clear();
    try {
      Object.assign(this, JSON.parse(localStorage.getItem(this.key)));
    } catch {
      // Private windows may have no storage. The page then works until it is closed.
    }
  }

  clear() {
    this.stage = 0;
    this.seen = [];
    this.setOutAt = null; // In milliseconds.
  }

  save() {
    const { stage, seen, setOutAt } = this;
    try {
      localStorage.setItem(this.key, JSON.stringify({ stage, seen, setOutAt }));
    } catch {
      // As above.
    }
  }

  // Returns the minutes since the visitor set out on a visit of this length, or null.
  elapsed(minutes) {
    const elapsed = (Date.now() - this.setOutAt) / MS_PER_MINUTE;
    const isUnderWay = this.setOutAt !== null && elapsed < minutes + STALE_AFTER_MINUTES;
    return isUnderWay ? elapsed : null;
  }
}

class Walk {
  // `planAgain` is called with the visitor for the rest of the visit.
  constructor(tour, planAgain) {
    this.tour = tour;
    this.planAgain = planAgain;
    this.visitor = JSON.parse(tour.dataset.visitor);
    this.minutes = Number(this.visitor.minutes);
    this.progress = new Progress(tour);
    this.stages = this.all(".stage");
    this.boxes = this.all(".works input");
    this.entries = this.all(".contents button");
    this.form = this.one(".again form");

    this.listen();
    tour.classList.add("is-walking");
    for (const part of this.all(".stepper, .controls, .contents")) {
      part.hidden = false;
    }
    this.show();
  }

  one(selector) {
    return this.tour.querySelector(selector);
  }

  all(selector) {
    return [...this.tour.querySelectorAll(selector)];
  }

  listen() {
    this.one(".previous").addEventListener("click", () => this.goTo(this.progress.stage - 1));
    this.one(".next").addEventListener("click", () => {
      this.setOut();
      this.goTo(this.progress.stage + 1);
    });
    this.entries.forEach((entry, stage) => entry.addEventListener("click", () => this.goTo(stage)));
    this.boxes.forEach((box) => box.addEventListener("change", () => this.tick()));
    this.one(".reset").addEventListener("click", () => this.reset());
    this.one(".share")?.addEventListener("click", () => this.copyLink());

    this.one(".again").addEventListener("toggle", () => this.suggestTimes());
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.planAgain(this.remainingVisit());
    });

    // Without a network, a picture on the web would leave a broken frame.
    for (const picture of this.all(".works img")) {
      picture.hidden = picture.complete && picture.naturalWidth === 0;
      picture.addEventListener("error", () => (picture.hidden = true));
    }
  }

  show() {
    const { stage, seen } = this.progress;
    this.stages.forEach((each, number) => each.classList.toggle("current", number === stage));
    this.entries.forEach((entry, number) => (entry.ariaCurrent = number === stage ? "step" : null));
    this.boxes.forEach((box) => (box.checked = seen.includes(box.value)));
    // A button that is really disabled would drop the keyboard's focus.
    this.one(".previous").ariaDisabled = String(stage === 0);
    this.one(".next").ariaDisabled = String(stage === this.stages.length - 1);
    this.one(".progress").textContent = `${seen.length} of ${this.boxes.length} seen`;
  }

  // A screen reader then begins at the stage's heading, and Tab leads to its works.
  focus() {
    const heading = this.stages[this.progress.stage].querySelector("h2");
    heading.focus({ preventScroll: true });
    heading.scrollIntoView();
  }

  goTo(stage) {
    if (stage < 0 || stage >= this.stages.length) {
      return;
    }
    this.progress.stage = stage;
    this.progress.save();
    this.one(".again").open = false;
    this.notify("");
    this.show();
    this.focus();
  }

  // Starts the clock, unless it is running.
  setOut() {
    if (this.progress.elapsed(this.minutes) === null) {
      this.progress.setOutAt = Date.now();
      this.progress.save();
    }
  }

  tick() {
    this.setOut();
    this.progress.seen = this.boxes.filter((box) => box.checked).map((box) => box.value);
    this.progress.save();
    this.show();
  }

  reset() {
    this.progress.clear();
    this.goTo(0);
  }

  // Screen readers read the notice aloud whenever it changes.
  notify(text) {
    this.one(".notice").textContent = text;
  }

  async copyLink() {
    try {
      await navigator.clipboard.writeText(location.href);
      this.notify("The link is copied.");
    } catch {
      // Browsers offer the clipboard only over HTTPS and on this machine.
      this.notify("Copy the address of this page. It brings the same tour back.");
    }
  }

  suggestTimes() {
    const left = this.minutes - (this.progress.elapsed(this.minutes) ?? 0);
    const ahead = this.stages.slice(this.progress.stage);
    const hasBreakAhead = ahead.some((stage) => "hasBreak" in stage.dataset);
    this.form.elements.minutes.value = Math.max(Math.round(left), 1);
    this.form.elements.rest.value = hasBreakAhead ? this.visitor.break_minutes : 0;
  }

  remainingVisit() {
    return {
      ...this.visitor,
      minutes: this.form.elements.minutes.value,
      break_minutes: this.form.elements.rest.value,
      start: this.stages[this.progress.stage].dataset.room,
      seen: [...(this.visitor.seen ?? []), ...this.progress.seen],
      clock: clockNow(),
    };
  }
}

// A saved page cannot plan, so it hands the visitor over to the server's page.
function walkSavedTour(tour) {
  const server = tour.dataset.server.split("#")[0];
  new Walk(tour, (visitor) => location.assign(server + tourFragment(visitor)));
}
