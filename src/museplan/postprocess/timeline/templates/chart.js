// Adds the zoom, the tips, the cursor and the legend's filter. The chart itself needs no script.

const MAX_ZOOM = 1024;
const PIXELS_A_TICK = 70;

const chart = byId("chart");
const scroller = byId("scroller");
const axis = byId("axis");
const tip = byId("tip");
const end = Number(chart.dataset.end);
const rounded = (number, digits) => String(Number(number.toPrecision(digits)));
let zoom = 1;

// Dense lanes keep their bars aside, and show those in view if they are few.

const denseLanes = new Map();
for (const lane of chart.querySelectorAll(".dense")) {
  const bars = [...lane.querySelector("template").content.children].map((element) => {
    const left = parseFloat(element.style.left);
    return { element, left, right: left + parseFloat(element.style.width) };
  });
  denseLanes.set(lane, bars);
}

// A step has a bar in the row of each of its objects.
const barsByStep = new Map();
const barsAside = [...denseLanes.values()].flat().map((bar) => bar.element);
for (const bar of [...chart.querySelectorAll(".bar"), ...barsAside]) {
  if (!barsByStep.has(bar.dataset.step)) barsByStep.set(bar.dataset.step, []);
  barsByStep.get(bar.dataset.step).push(bar);
}

function drawDenseLanes() {
  const from = (100 * scroller.scrollLeft) / axis.offsetWidth;
  const to = (100 * (scroller.scrollLeft + byId("axis-window").clientWidth)) / axis.offsetWidth;
  for (const [lane, bars] of denseLanes) {
    const inView = bars.filter((bar) => bar.right >= from && bar.left <= to);
    const areFew = inView.length <= Number(chart.dataset.mostBars);
    const shown = areFew ? inView.map((bar) => bar.element) : [];
    lane.classList.toggle("detailed", areFew);
    lane.querySelector(".in-view").replaceChildren(...shown);
  }
}

// Return the bar of a dense lane that is within two pixels of the pointer, if any.
function denseBarAt(event) {
  const lane = event.target.closest(".dense");
  if (!lane) return undefined;
  const box = lane.getBoundingClientRect();
  const share = (offset) => (100 * (event.clientX + offset - box.left)) / box.width;
  return denseLanes.get(lane).find((bar) => bar.right >= share(-2) && bar.left <= share(2))?.element;
}

// The axis and the zoom.

function tickInterval() {
  const fitting = (end * PIXELS_A_TICK) / Math.max(axis.offsetWidth, PIXELS_A_TICK);
  const least = Math.max(fitting, Number(chart.dataset.leastInterval));
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => power * factor >= least) ?? 10);
}

// Only the ticks in view are made, since a deep zoom has thousands.
function drawAxis() {
  const interval = tickInterval();
  const timeAPixel = end / Math.max(axis.offsetWidth, 1);
  const first = Math.floor((scroller.scrollLeft * timeAPixel) / interval);
  const last = Math.min(end, (scroller.scrollLeft + scroller.clientWidth) * timeAPixel) / interval;
  const labels = [];
  for (let count = first; count <= last + 1e-9; count++) {
    const label = document.createElement("span");
    label.style.left = `${(100 * count * interval) / end}%`;
    label.textContent = rounded(count * interval, 12);
    labels.push(label);
  }
  axis.replaceChildren(...labels);
  chart.style.setProperty("--tick", `${(100 * interval) / end}%`);
  byId("axis-window").scrollLeft = scroller.scrollLeft;
}

function drawView() {
  drawAxis();
  drawDenseLanes();
}

// The time in the middle of the view stays there, unless the view is at the plan's start.
function setZoom(wanted) {
  const half = axis.offsetWidth / zoom / 2;
  const left = scroller.scrollLeft && ((scroller.scrollLeft + half) * wanted) / zoom - half;
  zoom = wanted;
  chart.style.setProperty("--zoom", zoom);
  scroller.scrollLeft = left;
  byId("zoom-out").disabled = zoom === 1;
  byId("zoom-in").disabled = zoom === MAX_ZOOM;
  drawView();
}

byId("zoom").hidden = false;
byId("zoom-in").addEventListener("click", () => setZoom(zoom * 2));
byId("zoom-out").addEventListener("click", () => setZoom(zoom / 2));
scroller.addEventListener("scroll", drawView);
addEventListener("resize", drawView);
setZoom(1);

// Tips. Their text is only ever set as text, so a name cannot become markup.

// Return when a step takes place, or nothing if the plan has no times.
function stepTimes(number) {
  const row = byId("steps")?.tBodies[0].rows[number - 1];
  if (!row) return "";
  const [start, finish, duration] = [...row.cells].slice(2).map((cell) => cell.textContent.trim());
  return duration === "instant" ? `at ${start}` : `from ${start} to ${finish}, duration ${duration}`;
}

function stepTip(number) {
  const name = listItems.get(`step-${number}`).querySelector("code").textContent;
  return `Step ${number}: ${name}\n${stepTimes(number)}`.trim();
}

function fluentTip(track, x) {
  const box = track.getBoundingClientRect();
  const time = (end * (x - box.left)) / box.width;
  track.readings ??= JSON.parse(track.dataset.readings);
  const next = track.readings.findIndex(([when]) => when > time);
  if (next < 1) return "";
  const [[since, before], [until, after]] = track.readings.slice(next - 1, next + 1);
  const value = before + ((after - before) * (time - since)) / (until - since);
  return `${track.dataset.name} = ${rounded(value, 7)}\nat ${rounded(time, 6)}`;
}

let pointedStep;
let pointedBars = [];

function pointAt(step) {
  if (step === pointedStep) return;
  pointedStep = step;
  for (const bar of pointedBars) bar.classList.remove("pointed");
  pointedBars = barsByStep.get(step) ?? [];
  for (const bar of pointedBars) bar.classList.add("pointed");
}

function tipFor(event) {
  const target = event.target.closest("[data-step], [data-readings], [data-tip]") ?? denseBarAt(event);
  pointAt(target?.dataset.step);
  if (!target) return "";
  if (target.dataset.step) return stepTip(target.dataset.step);
  return target.dataset.tip ?? fluentTip(target, event.clientX);
}

function showTip(event) {
  tip.textContent = tipFor(event);
  tip.hidden = !tip.textContent;
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  const above = event.clientY - tip.offsetHeight - 14;
  tip.style.left = `${Math.max(4, Math.min(event.clientX + 10, room))}px`;
  tip.style.top = `${above > 0 ? above : event.clientY + 20}px`;
}

addEventListener("pointermove", showTip);
addEventListener("pointerdown", showTip); // A finger does not hover.
addEventListener("scroll", () => (tip.hidden = true), true);

// The cursor stands at the current frame, and stays in view. The current step's bars are outlined.

let currentBars = [];

function moveCursor(left, step) {
  byId("cursor").style.left = `${left}%`;
  for (const bar of currentBars) bar.classList.remove("current");
  currentBars = barsByStep.get(String(step)) ?? [];
  for (const bar of currentBars) bar.classList.add("current");
  if (zoom === 1) return;
  const [x, width] = [(axis.offsetWidth * left) / 100, axis.offsetWidth / zoom];
  if (x < scroller.scrollLeft || x > scroller.scrollLeft + width) scroller.scrollLeft = x - width / 2;
}

// The legend: pressing an action fades the steps of all others.

const actions = [...document.querySelectorAll(".legend button")];
const isPressed = (button) => button.getAttribute("aria-pressed") === "true";

function toggle(button) {
  button.setAttribute("aria-pressed", !isPressed(button));
  const chosen = new Set(actions.filter(isPressed).map((each) => each.dataset.action));
  for (const bar of [...chart.querySelectorAll("[data-action]"), ...barsAside]) {
    bar.classList.toggle("faded", chosen.size > 0 && !chosen.has(bar.dataset.action));
  }
}

for (const button of actions) button.addEventListener("click", () => toggle(button));
