// The page of index.html: searches for works, asks for a tour, and keeps the tour in the address.
// The server sends it after walk.js, whose names it uses.

const LONG_VISIT_MINUTES = 120;
const BREAK_MINUTES = 15;
const SERVER_DOWN = "The server did not answer. Try again.";

const mustSees = new Map(); // The works that were picked, by id.
let walk = null; // The tour that is shown.
let pendingRequest = null; // Lets a new request end the one before.

function element(id) {
  return document.getElementById(id);
}

// Screen readers read the status line aloud whenever it changes.
function showStatus(text) {
  if (element("status").textContent !== text) {
    element("status").textContent = text;
  }
}

// The form.

// Fills a list with one button for each work.
function showWorks(listId, works, verb, onClick) {
  const items = works.map((work) => {
    const button = document.createElement("button");
    const details = [work.artist, work.place].filter(Boolean).join("; ");
    button.type = "button";
    button.textContent = `${verb} ${work.title}` + (details ? ` (${details})` : "");
    button.addEventListener("click", () => onClick(work));

    const item = document.createElement("li");
    item.appendChild(button);
    return item;
  });
  element(listId).replaceChildren(...items);
}

function showMustSees() {
  showWorks("picked", [...mustSees.values()], "★ Remove", removeMustSee);
}

function addMustSee(work) {
  mustSees.set(work.id, work);
  element("search").value = "";
  element("found").replaceChildren();
  showStatus(`Added ${work.title}.`);
  showMustSees();
  element("search").focus(); // The button is gone, and a keyboard user would lose their place.
}

function removeMustSee(work) {
  mustSees.delete(work.id);
  showMustSees();
  element("search").focus();
}

function currentQuery() {
  return element("search").value.trim();
}

async function search() {
  const query = currentQuery();
  let works = [];
  if (query) {
    const response = await fetch(`/api/works?q=${encodeURIComponent(query)}`);
    works = await response.json();
  }
  // A later keystroke has its own answer, and a list in use must not change under the visitor.
  if (query !== currentQuery() || element("found").contains(document.activeElement)) {
    return;
  }
  showWorks("found", works, "Add", addMustSee);
  showStatus(query ? `${works.length} found.` : "");
}

function offerBreak() {
  element("break-offer").hidden = Number(element("minutes").value) < LONG_VISIT_MINUTES;
}

// Returns the form as the visitor that /api/tour takes.
function readVisitor() {
  const likes = element("likes").value.split(",").map((text) => text.trim());
  const wantsBreak = !element("break-offer").hidden && element("with-break").checked;
  return {
    minutes: element("minutes").value,
    break_minutes: wantsBreak ? BREAK_MINUTES : 0,
    step_free: element("step-free").checked,
    likes: likes.filter((text) => text !== ""),
    must_see: [...mustSees.keys()],
    clock: clockNow(),
  };
}

// Makes the form say what the tour on show was planned for, which may have come from a link.
function fillForm() {
  const { visitor, boxes } = walk;
  element("minutes").value = Math.ceil(visitor.minutes);
  element("with-break").checked = Number(visitor.break_minutes) > 0;
  element("step-free").checked = visitor.step_free || visitor.type === "wheelchair";
  element("likes").value = (visitor.likes ?? []).join(", ");
  offerBreak();

  mustSees.clear();
  for (const box of boxes.filter((box) => box.dataset.mustSee)) {
    mustSees.set(box.value, { id: box.value, title: box.dataset.mustSee });
  }
  showMustSees();
}

// Asking the server.

async function* jsonLines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unread = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (unread + piece.value).split("\n");
    unread = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
  if (unread) {
    yield JSON.parse(unread);
  }
}

// Only a new place in the queue is told, since a screen reader reads out each change.
async function lastLine(response, report) {
  let lastAhead = null;
  for await (const line of jsonLines(response)) {
    if (!line.wait) {
      return line;
    }
    const { ahead, seconds } = line.wait;
    if (ahead !== lastAhead) {
      report(ahead ? `You are number ${ahead} in the queue: about ${seconds} s.` : "Planning…");
    }
    lastAhead = ahead;
  }
  throw new Error("the answer was cut off");
}

// Asks for a tour and shows it. `report` is told of the wait, and of the reason if there is none.
// The tour on show stays until there is a new one. Returns whether there is.
async function requestTour(route, body, report) {
  pendingRequest?.abort();
  pendingRequest = new AbortController();
  const { signal } = pendingRequest;
  report("Planning…");

  let answer;
  try {
    const headers = { "Content-Type": "application/json", Accept: "application/x-ndjson" };
    const options = { method: "POST", headers, body: JSON.stringify(body), signal };
    answer = await lastLine(await fetch(route, options), report);
  } catch {
    if (!signal.aborted) {
      report(SERVER_DOWN);
    }
    return false;
  }
  if (!answer.html) {
    // A refused request has an `error`, and an impossible visit has a `message`.
    report(`No tour: ${answer.error ?? answer.message}`);
    return false;
  }
  showTour(answer.html);
  return true;
}

// The tour.

function showTour(html) {
  element("tour").innerHTML = html; // The server has escaped every text in it.
  walk = new Walk(element("tour").querySelector(".tour"), planAgain);
  fillForm();
  showStatus("");
  element("new-tour").open = false;
  element("new-tour").querySelector("summary").hidden = false;

  // A visitor who is under way goes on where they were. Any other first reads the summary.
  if (walk.progress.stage > 0) {
    walk.focus();
  } else {
    element("tour").focus({ preventScroll: true });
    scrollTo(0, 0);
  }
}

function linkToTour() {
  return tourFragment(walk.visitor, walk.tour.dataset.code);
}

async function planTour(visitor, report) {
  const isPlanned = await requestTour("/api/tour", visitor, report);
  if (isPlanned && location.hash !== linkToTour()) {
    history.pushState(null, "", linkToTour());
  }
  return isPlanned;
}

async function planAgain(visitor) {
  if (await planTour(visitor, (text) => walk.notify(text))) {
    walk.setOut(); // The minutes that were left are running already.
  }
}

// Shows the tour that the address names, or plans one if it names only a visitor.
async function followLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  if (!fields.has("visitor")) {
    return;
  }
  let visitor;
  try {
    visitor = JSON.parse(fields.get("visitor"));
  } catch {
    showStatus("This link is incomplete. Plan a new tour.");
    return;
  }

  if (fields.has("tour")) {
    await requestTour("/api/replay", { visitor, code: fields.get("tour") }, showStatus);
  } else if (await requestTour("/api/tour", visitor, showStatus)) {
    history.replaceState(null, "", linkToTour());
    walk.setOut();
  }
}

element("minutes").addEventListener("input", offerBreak);
element("search").addEventListener("input", () => search().catch(() => showStatus(SERVER_DOWN)));

// Enter in the search field goes to the first work found, and does not submit the form.
element("search").addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    event.preventDefault();
    element("found").querySelector("button")?.focus();
  }
});

element("visitor").addEventListener("submit", (event) => {
  event.preventDefault();
  planTour(readVisitor(), showStatus);
});

addEventListener("hashchange", followLink);
offerBreak();
followLink();
