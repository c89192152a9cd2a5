// The curves, which grow as the clock runs. They are SVG, so their words follow the page's theme.
const DASHES = { solid: "none", dashed: "7 4", dotted: "2 3", dash_dotted: "10 5 2 5" };
const SAMPLES = 500;
const LETTER = 7; // pixels, on average

function roundStep(span, most) {
  const decade = 10 ** Math.floor(Math.log10(span / most));
  return decade * [1, 2, 5, 10].find((step) => step * decade >= span / most - 1e-9);
}

class Curves {
  constructor(box, film, histories) {
    Object.assign(this, { box, film, histories });
    this.rows = film.curves.map(() => []);
    for (let k = 0; k <= SAMPLES; k++) {
      for (const history of histories) history.seek((film.end * k) / SAMPLES);
      film.curves.forEach((curve, c) => this.rows[c].push(histories[curve.town].total(curve.kinds)));
    }
    // Half the town at least, so that the axis does not tell how the run will go.
    const halfTown = Math.max(...film.towns.map((town) => town.start.filter((kind) => kind !== ABSENT).length)) / 2;
    const highest = Math.max(1, halfTown, ...this.rows.flat());
    this.tick = Math.max(1, roundStep(highest, 6));
    this.top = this.tick * Math.ceil(highest / this.tick);
  }

  fit(height) {
    const { film } = this, width = this.box.clientWidth, [left, right, top, bottom] = [52, width - 14, 10, height - 40];
    this.x = (t) => left + ((right - left) * t) / film.end;
    this.y = (count) => bottom - ((bottom - top) * count) / this.top;
    const longestName = Math.max(...film.curves.map(({ label }) => `${label} ${this.top.toLocaleString("en-US")}`.length));
    // Names go to the left of their tips, over the curves, only once there is no room on the right.
    Object.assign(this, { bottom, flipsAt: width - 8 - LETTER * longestName });
    const text = (x, y, words, more = {}) => make("text", { x, y, "text-anchor": "middle", ...more }, words);
    const parts = [];
    for (const town of film.towns) {
      for (const { start, end, label } of town.changes.slice(0, 20)) {
        const [x, span] = [this.x(start), this.x(end) - this.x(start)];
        parts.push(make("rect", { x, y: top, width: span, height: bottom - top, fill: "#56b4e933" }));
        if (town.changes.length < 3) parts.push(text(x + span / 2, top + 13 + 14 * film.towns.filter((each) => each.changes.length).indexOf(town), label));
      }
    }
    for (let count = 0; count <= this.top; count += this.tick) {
      parts.push(make("path", { d: `M${left} ${this.y(count)}H${right}`, class: "sir-grid" }));
      parts.push(text(left - 6, this.y(count) + 4, count.toLocaleString("en-US"), { "text-anchor": "end" }));
    }
    const step = roundStep(film.end, width < 400 ? 4 : 6);
    for (let k = 0; k * step <= film.end * 1.0001; k++) parts.push(text(this.x(k * step), bottom + 16, `${+(k * step).toPrecision(9)}`));
    parts.push(text((left + right) / 2, height - 5, capital(film.unit)));
    const label = film.curves.length === film.towns.length && film.towns.length > 1 ? "People infected now" : "People";
    parts.push(text(0, 0, label, { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)` }));
    this.clock = make("path", { class: "sir-clock" });
    this.marks = film.curves.map(({ color, dash }) => ({
      line: make("path", { class: "sir-curve", stroke: color, "stroke-dasharray": DASHES[dash] }),
      dot: make("circle", { r: 4, fill: color }),
      name: make("text", { class: "sir-tag" }),
    }));
    this.points = this.rows.map((row) => row.map((count, k) => `${this.x((film.end * k) / SAMPLES).toFixed(1)} ${this.y(count).toFixed(1)}`));
    const marks = ["line", "dot", "name"].flatMap((part) => this.marks.map((mark) => mark[part]));
    const described = { role: "img", "aria-label": "The counts over time, which the text below describes" };
    this.box.replaceChildren(make("svg", { width, height, ...described }, ...parts, this.clock, ...marks));
  }

  draw(now) {
    const { film } = this;
    this.clock.setAttribute("d", `M${this.x(now)} ${this.y(this.top)}V${this.bottom}`);
    const tips = film.curves.map((curve, c) => {
      const history = this.histories[curve.town], t = Math.min(now, history.town.end), count = history.total(curve.kinds);
      const [x, y, mark] = [this.x(t), this.y(count), this.marks[c]];
      const past = this.points[c].slice(0, Math.floor((SAMPLES * t) / film.end) + 1);
      mark.line.setAttribute("d", `M${past.join("L")}L${x} ${y}`);
      mark.dot.setAttribute("transform", `translate(${x} ${y})`);
      write(mark.name, `${curve.label} ${count.toLocaleString("en-US")}`);
      return { x, y: y - 7, mark };
    });
    // Each name rides beside its tip, and they push each other apart.
    let floor = this.bottom - 5;
    for (const tip of tips.sort((a, b) => b.y - a.y)) floor = (tip.y = Math.min(tip.y, floor)) - 15;
    let ceiling = 12;
    for (const { x, y, mark } of tips.reverse()) {
      const flips = x > this.flipsAt;
      mark.name.setAttribute("text-anchor", flips ? "end" : "start");
      mark.name.setAttribute("transform", `translate(${x + (flips ? -8 : 8)} ${Math.max(y, ceiling)})`);
      ceiling = Math.max(y, ceiling) + 15;
    }
  }
}
