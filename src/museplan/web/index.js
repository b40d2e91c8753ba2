"use strict";

const element = (id) => document.getElementById(id);
const say = (text) => { element("status").textContent = text; };
const picked = new Map();
let planning = false;

function show(list, works, verb, act) {
  element(list).replaceChildren(...works.map((work) => {
    const item = document.createElement("li");
    const button = item.appendChild(document.createElement("button"));
    button.type = "button";
    button.textContent = `${verb} ${work.title}${work.artist ? ` (${work.artist})` : ""}`;
    button.addEventListener("click", () => {
      act(work);
      show("picked", [...picked.values()], "★ Remove", (other) => picked.delete(other.id));
      element("search").focus();
    });
    return item;
  }));
}

function pick(work) {
  picked.set(work.id, work);
  element("search").value = "";
  element("found").replaceChildren();
  say(`Added ${work.title}.`);
}

async function search() {
  const query = element("search").value.trim();
  const works = query ? await (await fetch(`/api/works?q=${encodeURIComponent(query)}`)).json() : [];
  if (query !== element("search").value.trim()) return; // A later keystroke has its own answer.
  show("found", works, "Add", pick);
  say(query ? `${works.length} found.` : "");
}

async function plan() {
  say("Planning…");
  const response = await fetch("/api/tour", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({
      minutes: element("minutes").value,
      step_free: element("step-free").checked,
      likes: element("likes").value.split(",").map((text) => text.trim()).filter(Boolean),
      must_see: [...picked.keys()],
      clock: new Date().toTimeString().slice(0, 5),
    }),
  });
  const answer = await response.json();
  element("tour").innerHTML = answer.html ?? ""; // The server has escaped every text in it.
  say(answer.html ? "" : `No tour: ${answer.error ?? answer.message}`);
  if (answer.html) element("tour").focus();
}

const unreachable = () => say("The server did not answer. Try again.");
element("search").addEventListener("input", () => search().catch(unreachable));
element("search").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  element("found").querySelector("button")?.focus();
});
element("wishes").addEventListener("submit", (event) => {
  event.preventDefault();
  if (planning) return;
  planning = true;
  plan().catch(unreachable).finally(() => { planning = false; });
});
