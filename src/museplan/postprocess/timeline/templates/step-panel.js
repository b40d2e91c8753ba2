// Draws the current step, with its conditions and changes, and the goal.

const FIRST_ITEMS = 50;
const MORE_ITEMS = 500;
const MOST_IN_SHORT = 6; // Longer lists of parts are folded, and those of steps are cut.

// Children that are strings become text, so a name cannot become markup.
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children.filter(Boolean));
  return element;
}

const code = (text) => make("code", "", text);
const grouped = (number) => number.toLocaleString("en");
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const numberText = (value) => value ?? "no value";

function sign(symbol, meaning) {
  const element = make("b", "sign", symbol);
  element.setAttribute("role", "img");
  element.setAttribute("aria-label", meaning);
  return element;
}

// Show the first items in a list, and a button for more.
function fill(list, items, draw, count = FIRST_ITEMS) {
  const rows = items.slice(0, count).map(draw);
  if (items.length > count) {
    const button = make("button", "more", `Show more (${grouped(items.length - count)} left)`);
    button.addEventListener("click", () => {
      fill(list, items, draw, count + MORE_ITEMS);
      list.children[count].tabIndex = -1;
      list.children[count].focus(); // The button is gone.
    });
    rows.push(make("li", "", button));
  }
  // Rows that stay are left alone, so that their plots need not be painted again.
  const isSame = rows.length === list.children.length && rows.every((row, place) => row === list.children[place]);
  if (!isSame) list.replaceChildren(...rows);
  return list;
}

function linkTo(entry, ...words) {
  const link = make("a", "", ...words);
  link.href = `#${entry.anchor ?? mainEntry(entry.frame).anchor}`;
  return link;
}

// Who gave a fact or a fluent its value.

function authorsOf({ entry, steps }) {
  if (steps.length === 0) return [linkTo(entry, entry.title, entry.name && make("span", "", ` ${entry.name}`))];
  // A continuous effect belongs to a step's start, and a joint one to its event in that frame.
  const own = (step) => entry.frame.entries.find((each) => each.step === step && entry.kind === "together");
  const links = steps.slice(0, MOST_IN_SHORT).map((step) => linkTo(own(step) ?? entryByAnchor.get(`step-${step}`), `step ${step}`));
  const others = steps.length - links.length;
  return [...links.flatMap((link) => [", ", link]).slice(1), others && ` and ${grouped(others)} more`];
}

function verbFor({ subject, entry, value }) {
  if (!subject.isFact) return entry.kind === "continuous" ? "changed continuously by" : "last changed by";
  if (subject.sort === "derived") return value ? "derived since" : "not derived since";
  return value ? "added by" : "deleted by";
}

function source(subject, state) {
  const change = lastChange(subject, state);
  if (change) return make("span", "source", `${verbFor(change)} `, ...authorsOf(change));
  const inInit = isGiven(subject.initial);
  if (subject.sort === "static") return make("span", "source", inInit ? "static" : "static, and not in :init");
  const initial = linkTo(planFrames[0].entries[0], "initial state");
  return make("span", "source", subject.isFact && !inInit ? "absent since the " : "as in the ", initial);
}

// Conditions.

function reasonRow(reason, state, label) {
  const mark = reason.holds ? sign("✓", "holds") : sign("✗", "does not hold");
  const fact = reason.reads.find((subject) => subject.isFact);
  const line = make("div", "line", code(reason.text), label, fact && source(fact, state));
  if (reason.isVacuous) line.append(make("span", "source", "static: it applies to no object"));
  const row = make("li", reason.holds ? "reason holds" : "reason unmet", mark, line);
  for (const fluent of reason.reads.filter((subject) => !subject.isFact)) {
    const value = valueIn(fluent, state);
    const reading = make("span", "", code(fluent.text), value === null ? " has " : " = ", make("b", "", numberText(value)));
    row.append(make("div", "line reading", reading, source(fluent, state)));
  }
  if (reason.parts.length > 0 || reason.isCut) row.append(partsOf(reason, state));
  return row;
}

function partsOf(reason, state) {
  const list = make("ul", "parts", ...reason.parts.map((part) => reasonRow(part, state)));
  if (reason.isCut) list.append(make("li", "left-out", "Further parts are left out."));
  // A derived fact has a source of its own, so its long derivation can wait.
  const isDerived = reason.reads.length > 0;
  const isLong = isDerived ? reason.size > MOST_IN_SHORT : reason.holds && reason.parts.length > MOST_IN_SHORT;
  if (!isLong) return list;
  return make("details", "", make("summary", "quiet", "Why"), list);
}

// A failure must not hide behind the button for more.
function unmetFirst(items, holds) {
  return items.length <= FIRST_ITEMS ? items : [...items].sort((one, other) => holds(one) - holds(other));
}

// The entries of a happening have headings of their own.
const subheading = (frame, words) => make(frame.time ? "h4" : "h3", "", words);

function needOf(frame, [title, isAfter, indices]) {
  const own = unmetFirst(indices.map((index) => reasons[index]), (reason) => reason.holds);
  const list = fill(make("ul"), own, (reason) => reasonRow(reason, isAfter ? frame.after : frame.before));
  return make("div", "need", subheading(frame, title), list);
}

// Entries.

function changeRow({ subject, old, value }) {
  const derived = subject.sort === "derived" && make("span", "tag", "derived");
  if (subject.isFact && value) return make("li", "change added", sign("+", "added"), make("span", "", code(subject.text), derived));
  if (subject.isFact) return make("li", "change deleted", sign("−", "deleted"), make("span", "", code(subject.text), derived));
  const values = make("span", "", code(subject.text), ` ${numberText(old)} → `, make("b", "", value));
  return make("li", "change changed", make("b", "sign"), values);
}

// Return when a durative step takes place, with a link to its other end.
function spanOf(entry) {
  const times = entry.step && stepTimes(entry.step);
  if (!times) return null;
  const other = entryByAnchor.get(entry.kind === "start" ? `step-${entry.step}-end` : `step-${entry.step}`);
  const link = other && other !== entry && linkTo(other, `Go to its ${other.kind}`);
  return make("p", "quiet", `${capitalised(times)}. `, link);
}

function landmarkText(entry) {
  if (entry.kind === "initial") return "Step through the plan with the buttons or the arrow keys, or choose a step. Each condition links to the step that supplied it.";
  return entry.fails ? "" : "The plan reaches its goal.";
}

function entryBox(entry) {
  const { frame } = entry;
  const box = make("li", entry.fails ? "entry failed" : "entry");
  const isLandmark = entry.kind === "initial" || entry.kind === "goal";
  const title = entry.kind === "continuous" ? "Continuous change up to this time" : capitalised(entry.title);
  if (frame.time && !isLandmark) box.append(make("h3", "", `${title} `, code(entry.name)));
  box.append(spanOf(entry) ?? "");
  if (entry.fails) box.append(make("p", "fault", data.fault));
  if (isLandmark) {
    box.append(make("p", "", landmarkText(entry)));
    return box;
  }

  box.append(...entry.needs.map((need) => needOf(frame, need)));
  if (entry.step && !hasNeeds(frame)) box.append(outOfTime("the conditions of this step"));
  if (entry.changes.length > 0) {
    box.append(make("div", "changes", entry.anchor && subheading(frame, "Changes"), fill(make("ul"), entry.changes, changeRow)));
  } else if (!frame.fails && frame.entries.at(-1).kind !== "together") {
    box.append(make("p", "quiet", "No change."));
  }
  return box;
}

function outOfTime(what) {
  return make("p", "left-out", `To be written quickly, the page leaves out ${what}.`);
}

function drawStep(entry) {
  const { frame } = entry;
  const isEvent = frame.time && entry.name;
  const heading = isEvent ? [`At time ${frame.time}`] : [`${capitalised(entry.title)} `, code(entry.name)];
  byId("step-heading").replaceChildren(...heading);
  // Of simultaneous events, the one that was asked for comes first.
  const ordered = [entry, ...frame.entries.filter((other) => other !== entry)];
  byId("entries").replaceChildren(fill(make("ul"), ordered, entryBox));
  byId("entries").scrollTop = 0;
}

function drawGoal(frame) {
  if (!hasGoal(frame)) {
    byId("goal-count").textContent = "";
    byId("goal-parts").replaceChildren(outOfTime("the goal at this step"));
    return;
  }
  const parts = goalAfter(frame);
  const required = parts.filter((part) => !part.preference);
  const met = required.filter((part) => part.reason.holds);
  byId("goal-count").textContent = `${grouped(met.length)} of ${grouped(required.length)} met`;

  function row({ preference, reason }) {
    const element = reasonRow(reason, frame.after, preference && make("span", "tag", `preference ${preference}`));
    element.classList.toggle("soft", Boolean(preference));
    return element;
  }
  const ordered = unmetFirst(parts, (part) => part.reason.holds);
  byId("goal-parts").replaceChildren(fill(make("ul"), ordered, row));
}
