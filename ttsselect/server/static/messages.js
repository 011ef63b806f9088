// The server's warnings and refusals, which come in English and with a code.

import { isChinese, knows, say } from "./words.js";

const IN_CHINESE = {
  skipped: (subject) => `已跳过无法朗读的内容：${subject}`,
  not_english: (subject) => `${subject} 没有英文读法，已跳过`,
  never_recorded: (subject) => `这个声音没有录过 ${subject} 音，已用近似音代替`,
  bad_reading: (subject) => `[[${subject}]] 已按普通文字朗读：请把读音写成 hang2、háng 或 ㄏㄤˊ`,
  endless_thought: (subject) => `开头的 ${subject} 没有结束，所以没有朗读`,
  invalid_value: (_, message) => `无法朗读（${message}）`,
  voice_damaged: () => "声音文件已损坏或无法读取，原因见服务器日志",
  server_busy: () => "服务器正忙，请稍后再试",
  internal_error: () => "服务器出错了，原因见服务器日志",
  output_too_large: () => "生成的音频太长，请减少文字",
  string_above_max_length: () => "文本太长，一次最多 4096 个字",
  voice_not_found: () => "没有这个声音，请刷新页面",
};

// The message may also be the name of some words of the page.
export function translated({ message, code, subject }) {
  if (knows(message)) return say(message);
  return isChinese() && Object.hasOwn(IN_CHINESE, code) ? IN_CHINESE[code](subject, message) : message;
}
