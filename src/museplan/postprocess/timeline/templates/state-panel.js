// Draws the state after the current frame. What the frame has changed is marked.

const FIRST_SUBJECTS = 200;

const byText = (one, other) => (one.text < other.text ? -1 : 1);
const ofSort = (sort) => subjects.filter((subject) => subject.sort === sort);
const changeable = [...ofSort("plain").sort(byText), ...ofSort("derived").sort(byText)];
const statics = ofSort("static").filter((subject) => isGiven(subject.initial));
let staticsAreSorted = false;

function filtered(candidates) {
  const words = byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return candidates;
  return candidates.filter((subject) => words.every((word) => subject.text.includes(word)));
}

// Return the value from before the frame of each subject that it changes.
function oldValues(frame) {
  const old = new Map();
  for (const change of frame.entries.flatMap((entry) => entry.changes)) {
    if (!old.has(change.subject)) old.set(change.subject, change.old);
  }
  for (const [subject, value] of old) {
    if (valueIn(subject, frame.after) === value) old.delete(subject);
  }
  return old;
}

function factRow(subject, frame, old) {
  if (old.has(subject)) return changeRow({ subject, value: valueIn(subject, frame.after) });
  const derived = subject.sort === "derived" && make("span", "tag", "derived");
  return make("li", "change", make("b", "sign"), make("span", "", code(subject.text), derived));
}

// A fluent keeps its row, which has a small copy of its plot in the chart.
const plotByName = new Map([...chart.querySelectorAll("[data-readings]")].map((track) => [track.dataset.name, track]));

function newNumberRow(subject) {
  const row = make("li", "number", code(subject.text), make("span", "value"));
  const plot = plotByName.get(subject.text)?.querySelector("svg");
  const style = subject.changes.length === 0 ? "spark level" : "spark";
  row.append(make("span", style, plot?.cloneNode(true), make("span", "cursor")));
  return row;
}

function numberRow(subject, frame, old) {
  const row = (subject.row ??= newNumberRow(subject));
  const before = old.has(subject) ? `${numberText(old.get(subject))} → ` : "";
  row.classList.toggle("changed", old.has(subject));
  row.querySelector(".value").replaceChildren(before, make("b", "", valueIn(subject, frame.after)));
  row.querySelector(".cursor").style.left = `${frame.left}%`;
  return row;
}

function drawGroup(id, members, count, draw) {
  byId(id).querySelector(".quiet").textContent = grouped(count);
  fill(byId(id).querySelector("ul"), members, draw, FIRST_SUBJECTS);
}

function drawState(frame) {
  const old = oldValues(frame);
  const isThere = (subject) => isGiven(valueIn(subject, frame.after));
  const shown = filtered(changeable).filter((subject) => old.has(subject) || isThere(subject));
  for (const [id, ofFacts, row] of [["numbers", false, numberRow], ["facts", true, factRow]]) {
    let members = shown.filter((subject) => subject.isFact === ofFacts);
    const count = members.filter(isThere).length; // A deleted fact is shown, but does not count.
    if (members.length > FIRST_SUBJECTS) {
      // A change must not hide behind the button for more.
      const changed = members.filter((subject) => old.has(subject));
      members = changed.concat(members.filter((subject) => !old.has(subject)));
    }
    drawGroup(id, members, count, (subject) => row(subject, frame, old));
  }
  byId("numbers").hidden = !changeable.some((subject) => !subject.isFact);
  byId("state-heading").textContent = stateHeading(frame);
}

function stateHeading(frame) {
  const { kind, title } = mainEntry(frame);
  if (kind === "initial") return "Initial state";
  if (kind === "goal") return "Final state";
  if (frame.time) return frame.fails ? "State at the failure" : `State after time ${frame.time}`;
  return `State ${frame.fails ? "before" : "after"} ${title}`;
}

// Static subjects may be very many, so they are drawn only while they are in view.
function drawStatics() {
  const isOpen = byId("statics").open;
  if (isOpen && !staticsAreSorted) statics.sort(byText);
  staticsAreSorted ||= isOpen;
  const members = filtered(statics);
  const row = ({ text, isFact, initial }) => make("li", "", code(text), !isFact && ` = ${initial}`);
  drawGroup("statics", isOpen ? members : [], members.length, row);
}

byId("statics").hidden = statics.length === 0;
byId("statics").addEventListener("toggle", drawStatics);
drawStatics();
