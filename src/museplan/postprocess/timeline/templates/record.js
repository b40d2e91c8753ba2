// The plan's history, as `stepping.py` wrote it, and what follows from it. Nothing here draws.
//
// A frame lies between two states, and has entries: a step, or what happens at one time.
// A subject is a fact, whose values are true and false, or a fluent, whose values are text or null.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const planFrames = data.frames;

const subjects = data.subjects.map(([text, initial, sort]) => ({
  text,
  initial,
  sort,
  isFact: typeof initial === "boolean",
  changes: [],
}));

// A reason comes after its parts.
const reasons = [];
for (const [text, holds, readIndices, partIndices, isCut, isVacuous] of data.reasons) {
  const reads = readIndices.map((index) => subjects[index]);
  const parts = partIndices.map((index) => reasons[index]);
  const size = parts.reduce((sum, part) => sum + part.size, 1);
  reasons.push({ text, holds, reads, parts, size, isCut, isVacuous });
}

// Entries are counted through the plan. A state goes by the number of entries that led to it:
// a frame's `before` is the state that its conditions are read in, and `after` the one it leaves.
const entryByAnchor = new Map();
let entryCount = 0;
for (const [index, frame] of planFrames.entries()) {
  frame.index = index;
  frame.before = entryCount + (frame.entries[0].kind === "continuous" ? 1 : 0);
  frame.fails = frame.entries.some((entry) => entry.fails);
  for (const entry of frame.entries) {
    entry.frame = frame;
    entry.serial = entryCount++;
    entry.changes = entry.changes.map((change) => enterChange(entry, ...change));
    if (entry.anchor) entryByAnchor.set(entry.anchor, entry);
  }
  frame.after = entryCount;
}

// `steps` are those behind a change that is no one step's.
function enterChange(entry, index, value, ...steps) {
  const subject = subjects[index];
  const last = subject.changes.at(-1);
  const change = { subject, entry, value, steps, old: last ? last.value : subject.initial };
  subject.changes.push(change);
  return change;
}

// Return the last item that passes a test, of a list in which those that pass come first.
function lastThat(items, passes) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return items[low - 1];
}

function lastChange(subject, state) {
  return lastThat(subject.changes, (change) => change.entry.serial < state);
}

function valueIn(subject, state) {
  return (lastChange(subject, state) ?? { value: subject.initial }).value;
}

// Whether a value is one that a state lists.
const isGiven = (value) => value !== false && value !== null;

// Return the entry by which the plan's list and the address know a frame.
function mainEntry(frame) {
  const listed = frame.entries.filter((entry) => entry.anchor);
  return listed.find((entry) => entry.fails) ?? listed[0];
}

// Return the frame that is nearest to a place on the time axis, which is given in percent.
function frameNear(left) {
  const before = lastThat(planFrames, (frame) => frame.left <= left) ?? planFrames[0];
  const after = planFrames[before.index + 1];
  return after && after.left - left < left - before.left ? after : before;
}

// Explaining may have run out of time. The last state is explained even then.
const hasNeeds = (frame) => frame.index <= data.explained || frame.fails;
const hasGoal = (frame) => frame.index <= data.explained || frame.index >= data.recorded;

function goalAfter(frame) {
  return data.goal.map(({ preference, reasons: own }) => {
    const [, index] = lastThat(own, ([since]) => since <= frame.index);
    return { preference, reason: reasons[index] };
  });
}
