// Moves through the plan, and keeps the panels, the chart and the address in step.

const ADDRESS_DELAY = 200; // Browsers refuse to change the address as fast as a key repeats.

const lastFrame = planFrames.at(-1);
let current;
let addressTimer;

function show(entry) {
  const { frame } = entry;
  current = entry;
  byId("stepper").classList.toggle("at-goal", entry.kind === "goal");
  drawStep(entry);
  drawGoal(frame);
  drawState(frame);
  drawControls(entry);
  markInList(entry);
  moveCursor(frame.left, entry.step);
}

function drawControls(entry) {
  const { index, time } = entry.frame;
  const title = time ? `${time}: ${entry.title}` : capitalised(entry.title);
  const words = [title, entry.name, entry.fails && "fails"].filter(Boolean).join(" ");
  byId("place").textContent = words;
  byId("slider").value = index;
  byId("slider").setAttribute("aria-valuetext", words);
  // A button that is really disabled would lose the focus.
  for (const id of ["first", "previous"]) byId(id).setAttribute("aria-disabled", index === 0);
  for (const id of ["next", "last"]) byId(id).setAttribute("aria-disabled", index === lastFrame.index);
}

function writeAddress() {
  clearTimeout(addressTimer);
  history.replaceState(null, "", `#${current.anchor}`);
}

function move(entry) {
  show(entry);
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, ADDRESS_DELAY);
}

function moveToFrame(index) {
  const frame = planFrames[Math.max(0, Math.min(index, lastFrame.index))];
  move(mainEntry(frame));
}

// A step that the plan does not reach stands for the failure.
function entryAt(anchor) {
  if (entryByAnchor.has(anchor)) return entryByAnchor.get(anchor);
  return listItems.has(anchor) ? mainEntry(lastFrame) : undefined;
}

function reveal() {
  const panel = current.kind === "goal" ? "goal-panel" : "step-panel";
  for (const id of [panel, "step-panel"]) byId(id).scrollIntoView({ block: "nearest" });
}

// Unlike a move, a jump can be undone with the browser's Back button.
function jump(entry) {
  writeAddress();
  history.pushState(null, "", `#${entry.anchor}`);
  show(entry);
  reveal();
}

// Buttons, the slider and keys.

const moves = {
  first: () => moveToFrame(0),
  previous: () => moveToFrame(current.frame.index - 1),
  next: () => moveToFrame(current.frame.index + 1),
  last: () => moveToFrame(lastFrame.index),
};
for (const [id, action] of Object.entries(moves)) byId(id).addEventListener("click", action);
byId("slider").addEventListener("input", (event) => moveToFrame(Number(event.target.value)));

// In the list, up and down also visit each of several simultaneous events.
function moveInList(offset) {
  const listed = [...entryByAnchor.values()];
  move(listed[listed.indexOf(current) + offset] ?? current);
}

const pageKeys = { Home: moves.first, ArrowLeft: moves.previous, ArrowRight: moves.next, End: moves.last };
const listKeys = { ...pageKeys, ArrowUp: () => moveInList(-1), ArrowDown: () => moveInList(1) };

addEventListener("keydown", (event) => {
  const hasOwnKeys = event.target.matches("input") || (event.target === scroller && zoom > 1);
  if (hasOwnKeys || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const action = (event.target.closest("#plan-list") ? listKeys : pageKeys)[event.key];
  if (!action) return;
  event.preventDefault();
  action();
  if (!event.target.isConnected) byId("step-heading").focus({ preventScroll: true });
});

// Links, bars and plots.

function followLink(event, link) {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return; // It opens elsewhere.
  event.preventDefault();
  const entry = entryAt(link.hash.slice(1));
  if (link.closest("#plan-list")) return move(entry);
  jump(entry);
  byId("step-heading").focus({ preventScroll: true });
}

addEventListener("click", (event) => {
  const link = event.target.closest("a");
  const bar = event.target.closest(".bar") ?? denseBarAt(event);
  const track = event.target.closest(".track, .spark");
  if (link) {
    followLink(event, link);
  } else if (bar) {
    jump(entryAt(`step-${bar.dataset.step}`));
  } else if (track) {
    const box = track.getBoundingClientRect();
    moveToFrame(frameNear((100 * (event.clientX - box.left)) / box.width).index);
  }
});

byId("filter").addEventListener("input", () => {
  drawState(current.frame);
  drawStatics();
});

// The address.

addEventListener("hashchange", () => {
  clearTimeout(addressTimer);
  const entry = entryAt(location.hash.slice(1));
  if (!entry) return;
  show(entry);
  reveal();
});

const askedFor = entryAt(location.hash.slice(1));
show(askedFor ?? mainEntry(lastFrame.fails ? lastFrame : planFrames[0]));
if (askedFor || lastFrame.fails) reveal();
