// What the page says, in English and in Chinese.

const WORDS = {
  tagline: ["Mandarin speech, pieced together from real recordings", "用真人录音拼接而成的普通话语音"],
  otherLanguage: ["中文", "English"],
  keyNeeded: ["This server asks for an API key", "此服务器需要 API 密钥"],
  useKey: ["Use key", "使用密钥"],
  wrongKey: ["That key was not accepted.", "密钥不正确。"],
  text: ["Text", "文本"],
  placeholder: ["Type Chinese, in either script, with numbers or English", "输入简体或繁体中文，可以夹杂数字和英文"],
  try: ["Try", "试试"],
  polyphones: ["Polyphones", "多音字"],
  numbers: ["Numbers", "数字"],
  traditional: ["Traditional", "繁体"],
  mixed: ["With English", "中英混合"],
  poem: ["A poem", "古诗"],
  voice: ["Voice", "声音"],
  engine: ["Engine", "引擎"],
  unit: ["Unit selection", "单元挑选"],
  hmm: ["Statistical (HMM)", "统计模型（HMM）"],
  speed: ["Speed", "语速"],
  pitch: ["Pitch", "音高"],
  semitones: ["semitones", "半音"],
  speak: ["Speak", "朗读"],
  play: ["Play", "播放"],
  pause: ["Pause", "暂停"],
  position: ["Position", "播放位置"],
  download: ["Download", "下载"],
  reading: ["The text with its pinyin; arrow keys move along it", "带拼音的文本，可用方向键移动"],
  readingHint: [
    "Click a character to play from there. A dot marks one with other readings: click it to choose.",
    "点击任意字，从该处播放。带点的是多音字，点击可改读音。",
  ],
  more: ["More ↓", "下面还有 ↓"],
  readings: ["Readings", "读音"],
  automatic: ["Automatic", "自动"],
  howMade: ["How it was made", "合成过程"],
  targetPitch: ["Target pitch", "目标音高"],
  actualPitch: ["Actual pitch", "实际音高"],
  chart: ["The waveform, its pieces and its pitch", "波形、片段与音高"],
  allPieces: ["All pieces", "全部片段"],
  summary: [
    "Pieces: {pieces}. Recordings: {recordings}. Point at a piece to see where it came from.",
    "共 {pieces} 个片段，来自 {recordings} 条录音。指向片段可查看出处。",
  ],
  noPieces: ["Made by a statistical model, with no recorded pieces.", "由统计模型生成，不含录音片段。"],
  tooLong: ["Pieces and pitch are shown for up to two minutes of speech.", "两分钟以内的语音才显示片段与音高。"],
  recording: ["Recording", "录音"],
  place: ["From", "位置"],
  match: ["Match", "匹配"],
  "word run": ["several words", "连续词串"],
  word: ["whole word", "整词"],
  syllable: ["syllable", "音节"],
  "other tone": ["another tone", "改调音节"],
  "half-syllables": ["part of a syllable", "声母或韵母"],
  "nearest phone": ["nearest sound", "近似音"],
  changes: ["Changes", "改动"],
  "changed length": ["length", "时长"],
  "changed pitch": ["pitch", "音高"],
  "changed gain": ["gain", "音量"],
  "changed st": ["semitones", "半音"],
  "changed by": ["by", "方法"],
  untouched: ["untouched", "未改动"],
  mended: ["Mended by the model", "模型修补"],
  onlyMended: ["only mended", "仅修补"],
  targetCost: ["Target cost", "目标代价"],
  joinCost: ["Join cost", "拼接代价"],
  legado: ["Use this voice in the reader app Legado", "在「阅读」（Legado）中使用这个声音"],
  legadoSteps: [
    "In Legado's list of speech engines, import this file, or paste this text as an online import.",
    "在「阅读」的朗读引擎列表中，本地导入这个文件，或把下面的内容粘贴到「网络导入」。",
  ],
  legadoUnreachable: [
    "A phone cannot reach this address. Start the server with --host 0.0.0.0, and open this page by the computer's network address.",
    "手机连不上这个地址。请加上 --host 0.0.0.0 启动服务器，再用电脑的局域网地址打开本页。",
  ],
  nothingToSay: ["There is nothing here to speak.", "没有可以朗读的内容。"],
  unreachable: ["The server does not answer. Is ttsselect serve still running?", "服务器没有响应，请确认 ttsselect serve 仍在运行。"],
};

const remembered = history.state?.language ?? navigator.language;
let chinese = remembered.startsWith("zh");

export const isChinese = () => chinese;

// Another page's words, which win over these.
export const addWords = (words) => Object.assign(WORDS, words);

export const knows = (name) => Object.hasOwn(WORDS, name);

// Each {field} in the words is filled in.
export const say = (name, fields = {}) =>
  knows(name) ? WORDS[name][Number(chinese)].replace(/\{(\w+)\}/g, (_, field) => fields[field]) : name;

export function switchLanguage() {
  chinese = !chinese;
  history.replaceState({ language: chinese ? "zh" : "en" }, ""); // outlasts a reload
}

export function showWords() {
  document.documentElement.lang = chinese ? "zh-Hans" : "en";
  for (const node of document.querySelectorAll("[data-words]")) {
    node.textContent = say(node.dataset.words);
  }
  for (const node of document.querySelectorAll("[data-label]")) {
    node.setAttribute("aria-label", say(node.dataset.label));
  }
}
