// The waveform cut into its recorded pieces, with target and actual pitch beneath.

import { byId, html, svg } from "./elements.js";
import { say } from "./words.js";

const LEAST_PIXELS_A_SYLLABLE = 36;
const WIDEST_PIXELS = 20000;
const ROWS = { text: 16, waveTop: 24, waveBottom: 112, source: 126, pitchTop: 140, bottom: 236 };
const AXIS_PIXELS = 46;
const COLOURS = 6;
const LONGEST_PITCH_STEP_S = 0.03; // points further apart have no voicing between them
const PITCH_TICKS_HZ = [50, 75, 100, 150, 200, 300, 400, 600, 800];
const PIXELS_A_LETTER = 5.6;

export class Chart {
  #box = byId("chart");
  #caption = byId("piece");
  #answer = null;
  #samples = null;
  #cursor = null;
  #cursor_s = 0;
  #pixelsASecond = 1;

  constructor(onSeek) {
    this.#box.addEventListener("click", (event) => {
      const x = event.clientX - this.#box.getBoundingClientRect().left + this.#box.scrollLeft;
      onSeek(Math.max(0, (x - AXIS_PIXELS) / this.#pixelsASecond));
    });
    this.#box.addEventListener("pointerleave", (event) => {
      if (event.pointerType === "mouse") this.#summarise();
    });
    addEventListener("resize", () => this.#draw());
  }

  show(answer, samples) {
    this.#answer = answer;
    this.#samples = samples;
    this.#box.scrollLeft = 0;
    this.#draw();
    this.showWords();
  }

  showWords() {
    if (!this.#answer) return;
    const rows = this.#pieces.map((piece) =>
      html("tr", {}, ...facts(piece).map((fact) => html("td", {}, fact))),
    );
    byId("pieces").querySelector("tbody").replaceChildren(...rows);
    byId("pieces").hidden = !rows.length;
    this.#summarise();
  }

  moveCursor(time_s, follow) {
    this.#cursor_s = time_s;
    const x = this.#x(time_s);
    this.#cursor?.setAttribute("transform", `translate(${x})`);
    const { scrollLeft, clientWidth } = this.#box;
    if (follow && (x < scrollLeft + AXIS_PIXELS || x > scrollLeft + clientWidth - 20)) {
      this.#box.scrollLeft = x - AXIS_PIXELS;
    }
  }

  get #pieces() {
    return this.#answer.explanation?.pieces ?? [];
  }

  #x(time_s) {
    return Math.round((AXIS_PIXELS + time_s * this.#pixelsASecond) * 10) / 10;
  }

  #summarise() {
    const recordings = new Set(this.#pieces.map((piece) => piece.recording)).size;
    const whyNone = this.#answer.explanation ? "noPieces" : "tooLong";
    const words = recordings ? "summary" : whyNone;
    this.#caption.textContent = say(words, { pieces: this.#pieces.length, recordings });
  }

  #draw() {
    if (!this.#answer) return;
    const syllables = this.#answer.words.flatMap((word) => word.syllables);
    const wanted = Math.min(syllables.length * LEAST_PIXELS_A_SYLLABLE, WIDEST_PIXELS);
    const width = Math.max(this.#box.clientWidth, wanted);
    this.#pixelsASecond = (width - AXIS_PIXELS) / this.#answer.duration_s;
    this.#cursor = svg("path", { class: "cursor", d: `M0 ${ROWS.waveTop}V${ROWS.bottom}` });
    const labels = syllables.map(({ text, start_s, end_s }) =>
      svg("text", { class: "syllable", x: this.#x((start_s + end_s) / 2), y: ROWS.text }, text),
    );
    const height = ROWS.bottom + 2;
    // The scale is a picture of its own, which stays in view while the other scrolls under it.
    const scale = svg("svg", { class: "scale", width: AXIS_PIXELS, height });
    const shown = width - AXIS_PIXELS;
    const picture = svg(
      "svg",
      { width: shown, height, viewBox: `${AXIS_PIXELS} 0 ${shown} ${height}`, lang: "zh" },
      ...this.#drawPieces(),
      this.#drawWave(width),
      ...this.#drawPitch(width, scale),
      ...(wanted < WIDEST_PIXELS ? labels : []),
      this.#cursor,
    );
    this.#box.replaceChildren(scale, picture);
    this.moveCursor(this.#cursor_s, false);
  }

  #drawPieces() {
    return this.#pieces.map((piece, index) => {
      const x = this.#x(piece.start_s);
      const width = Math.max(this.#x(piece.end_s) - x, 0);
      const band = (top, bottom, kind) =>
        svg("rect", { class: kind, x, width, y: top, height: bottom - top });
      const source = fitEnd(piece.recording, Math.floor((width - 4) / PIXELS_A_LETTER));
      const group = svg(
        "g",
        { class: `piece colour-${index % COLOURS}` },
        band(ROWS.waveTop, ROWS.bottom, "whole"),
        band(ROWS.waveTop, ROWS.waveBottom, "behind-wave"),
        svg("text", { class: "source", x: x + width / 2, y: ROWS.source }, source),
      );
      group.addEventListener("pointerenter", () => {
        const mended = `${say("mended")} ${mending(piece)}`;
        this.#caption.textContent = [...facts(piece).slice(0, 5), mended].join(" · ");
      });
      return group;
    });
  }

  #drawWave(width) {
    const samples = this.#samples;
    const columns = width - AXIS_PIXELS;
    const peaks = new Float32Array(columns);
    for (let i = 0; i < samples.length; i++) {
      const column = Math.floor((i * columns) / samples.length);
      peaks[column] = Math.max(peaks[column], Math.abs(samples[i]));
    }
    const middle = (ROWS.waveTop + ROWS.waveBottom) / 2;
    const scale = (middle - ROWS.waveTop - 4) / peaks.reduce((a, b) => Math.max(a, b), 1);
    const strokes = Array.from(peaks, (peak, column) => {
      const height = Math.max(peak * scale, 0.4);
      return `M${AXIS_PIXELS + column + 0.5} ${(middle - height).toFixed(1)}v${(2 * height).toFixed(1)}`;
    });
    return svg("path", { class: "wave", d: strokes.join("") });
  }

  #drawPitch(width, scale) {
    const voiced = (points = []) => points.filter(([, hz]) => hz > 0);
    const target = voiced(this.#answer.explanation?.target_f0);
    const actual = voiced(this.#answer.explanation?.actual_f0);
    const sorted = [...target, ...actual].map(([, hz]) => hz).sort((a, b) => a - b);
    if (!sorted.length) return [];
    // A few stray points should not flatten the tones.
    const low = sorted[Math.floor(sorted.length * 0.01)] / 1.12;
    const high = sorted[Math.floor(sorted.length * 0.99)] * 1.12;
    const y = (hz) => {
      const share = Math.min(Math.max(Math.log(hz / low) / Math.log(high / low), 0), 1);
      return Math.round((ROWS.bottom - share * (ROWS.bottom - ROWS.pitchTop)) * 10) / 10;
    };
    const curve = (points, kind, longestStep_s) => {
      const steps = points.map(([time_s, hz], i) => {
        const joined = i > 0 && time_s - points[i - 1][0] <= longestStep_s(time_s);
        return `${joined ? "L" : "M"}${this.#x(time_s)} ${y(hz)}`;
      });
      return svg("path", { class: kind, d: steps.join("") });
    };
    const ticks = PITCH_TICKS_HZ.filter((hz) => low < hz && hz < high);
    scale.append(...ticks.map((hz) => svg("text", { class: "axis", x: 0, y: y(hz) + 2 }, `${hz} Hz`)));
    // The target has a few points for each syllable, however long that is.
    const syllables = this.#answer.words.flatMap((word) => word.syllables);
    const sinceSyllableStart_s = (time_s) =>
      time_s - (syllables.findLast(({ start_s }) => start_s < time_s - 0.002)?.start_s ?? 0) - 0.002;
    return [
      ...ticks.map((hz) => svg("path", { class: "tick", d: `M${AXIS_PIXELS} ${y(hz)}H${width}` })),
      curve(target, "target", sinceSyllableStart_s),
      curve(actual, "actual", () => LONGEST_PITCH_STEP_S),
    ];
  }
}

const mending = (piece) => `${piece.mended_db.toFixed(1)} dB`;
const signed = (value) => `${value > 0 ? "+" : ""}${value.toFixed(1)}`;

function changesOf(piece) {
  const changes = [];
  if (piece.stretch !== 1) changes.push(`${say("changed length")} x${piece.stretch.toFixed(2)}`);
  if (piece.shift_semitones) {
    changes.push(`${say("changed pitch")} ${signed(piece.shift_semitones)} ${say("changed st")}`);
  }
  if (piece.gain_db) changes.push(`${say("changed gain")} ${signed(piece.gain_db)} dB`);
  if (piece.method !== "none") changes.push(`${say("changed by")} ${piece.method}`);
  return changes.join(", ") || say(piece.mended_db ? "onlyMended" : "untouched");
}

function facts(piece) {
  return [
    `${piece.text} (${piece.phones})`,
    piece.recording,
    `${piece.source_start_s.toFixed(2)}–${piece.source_end_s.toFixed(2)} s`,
    say(piece.level),
    changesOf(piece),
    mending(piece),
    piece.target_cost.toFixed(2),
    piece.join_cost.toFixed(2),
  ];
}

// The names of a corpus's recordings tend to differ only at the end.
function fitEnd(name, letters) {
  const room = /[^ -~]/.test(name) ? Math.floor(letters / 2) : letters;
  if (name.length <= room) return name;
  return room >= 3 ? name.slice(-Math.min(room, 4)) : "";
}
