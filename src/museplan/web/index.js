// The form of index.html: searches for works, keeps the must-sees, and asks for a tour.
"use strict";

const mustSees = new Map(); // The works that were picked, by id.
let isPlanning = false;

function element(id) {
  return document.getElementById(id);
}

// Screen readers read the status line aloud whenever it changes.
function showStatus(text) {
  element("status").textContent = text;
}

function showServerDown() {
  showStatus("The server did not answer. Try again.");
}

// Fills a list with one button for each work.
function showWorks(listId, works, verb, onClick) {
  const items = works.map((work) => {
    const button = document.createElement("button");
    const artist = work.artist ? ` (${work.artist})` : "";
    button.type = "button";
    button.textContent = `${verb} ${work.title}${artist}`;
    button.addEventListener("click", () => onClick(work));

    const item = document.createElement("li");
    item.appendChild(button);
    return item;
  });
  element(listId).replaceChildren(...items);
}

function showMustSees() {
  showWorks("picked", [...mustSees.values()], "★ Remove", removeMustSee);
  // The button that was pressed is gone, and a keyboard user would lose their place.
  element("search").focus();
}

function addMustSee(work) {
  mustSees.set(work.id, work);
  element("search").value = "";
  element("found").replaceChildren();
  showStatus(`Added ${work.title}.`);
  showMustSees();
}

function removeMustSee(work) {
  mustSees.delete(work.id);
  showMustSees();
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
  if (query !== currentQuery()) {
    return; // A later keystroke has its own answer.
  }
  showWorks("found", works, "Add", addMustSee);
  showStatus(query ? `${works.length} found.` : "");
}

// Returns the form as the visitor that /api/tour takes.
function readVisitor() {
  const likes = element("likes").value.split(",").map((text) => text.trim());
  return {
    minutes: element("minutes").value,
    step_free: element("step-free").checked,
    likes: likes.filter((text) => text !== ""),
    must_see: [...mustSees.keys()],
    clock: new Date().toTimeString().slice(0, "HH:MM".length),
  };
}

async function plan() {
  showStatus("Planning…");
  const response = await fetch("/api/tour", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(readVisitor()),
  });
  const answer = await response.json();

  if (!answer.html) {
    // A refused request has an `error`, and an impossible visit has a `message`.
    element("tour").replaceChildren();
    showStatus(`No tour: ${answer.error ?? answer.message}`);
    return;
  }
  element("tour").innerHTML = answer.html; // The server has escaped every text in it.
  showStatus("");
  element("tour").focus();
}

element("search").addEventListener("input", () => search().catch(showServerDown));

// Enter in the search field goes to the first work found, and does not submit the form.
element("search").addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    event.preventDefault();
    element("found").querySelector("button")?.focus();
  }
});

element("visitor").addEventListener("submit", async (event) => {
  event.preventDefault();
  if (isPlanning) {
    return; // A second request would only take another of the server's slots.
  }
  isPlanning = true;
  await plan().catch(showServerDown);
  isPlanning = false;
});
