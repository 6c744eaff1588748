// Unpacks zlib data (RFC 1950 and 1951), for browsers without DecompressionStream: iOS before 16.4.
const ZLIB_HEADER_BYTES = 2;
const END_OF_BLOCK = 256;
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

class Bits {
  constructor(bytes) {
    this.bytes = bytes;
    this.at = 8 * ZLIB_HEADER_BYTES;
  }

  read(count) {
    let value = 0;
    for (let place = 0; place < count; place++, this.at++) {
      if (this.at >> 3 >= this.bytes.length) throw new Error("The packed data ends early.");
      value |= ((this.bytes[this.at >> 3] >> (this.at & 7)) & 1) << place;
    }
    return value;
  }

  symbol(codes) {
    let code = 1;
    while (!codes.has(code)) code = 2 * code + this.read(1);
    return codes.get(code);
  }
}

// From each code to its symbol. A code has a 1 put before it, so that its length counts.
function huffmanCodes(lengths) {
  const codes = new Map();
  let next = 0;
  for (let length = 1; length <= 15; length++, next *= 2) {
    for (const [symbol, own] of lengths.entries()) {
      if (own === length) codes.set(2 ** length + next++, symbol);
    }
  }
  return codes;
}

function fixedCodes() {
  const literalLengths = Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280);
  return [huffmanCodes(literalLengths), huffmanCodes(Array(30).fill(5))];
}

function readCodes(bits) {
  const literalCount = 257 + bits.read(5);
  const distanceCount = 1 + bits.read(5);
  const codeLengths = Array(CODE_LENGTH_ORDER.length).fill(0);
  for (const symbol of CODE_LENGTH_ORDER.slice(0, 4 + bits.read(4))) codeLengths[symbol] = bits.read(3);
  const lengthCodes = huffmanCodes(codeLengths);
  const lengths = [];
  while (lengths.length < literalCount + distanceCount) {
    const symbol = bits.symbol(lengthCodes);
    if (symbol < 16) lengths.push(symbol);
    else if (symbol === 16) lengths.push(...Array(3 + bits.read(2)).fill(lengths[lengths.length - 1]));
    else if (symbol === 17) lengths.push(...Array(3 + bits.read(3)).fill(0));
    else lengths.push(...Array(11 + bits.read(7)).fill(0));
  }
  return [huffmanCodes(lengths.slice(0, literalCount)), huffmanCodes(lengths.slice(literalCount))];
}

// Lengths and distances come in groups of codes, and each group takes one more extra bit.
function readRanged(bits, code, groupSize, smallest) {
  if (code < groupSize) return smallest + code;
  const extraBits = Math.floor(code / groupSize) - 1;
  return smallest + ((groupSize + (code % groupSize)) << extraBits) + bits.read(extraBits);
}

function readCompressed(bits, [literals, distances], out) {
  for (let symbol = bits.symbol(literals); symbol !== END_OF_BLOCK; symbol = bits.symbol(literals)) {
    if (symbol < END_OF_BLOCK) {
      out.push(symbol);
      continue;
    }
    const length = symbol === 285 ? 258 : readRanged(bits, symbol - 257, 4, 3);
    const distance = readRanged(bits, bits.symbol(distances), 2, 1);
    for (let copied = 0; copied < length; copied++) out.push(out[out.length - distance]);
  }
}

function readStored(bits, out) {
  bits.read(-bits.at & 7);
  const length = bits.read(16);
  bits.read(16);
  for (let copied = 0; copied < length; copied++) out.push(bits.read(8));
}

export function inflate(bytes) {
  const bits = new Bits(bytes);
  const out = [];
  let isLast = false;
  while (!isLast) {
    isLast = bits.read(1) === 1;
    const kind = bits.read(2);
    if (kind === 0) readStored(bits, out);
    else readCompressed(bits, kind === 1 ? fixedCodes() : readCodes(bits), out);
  }
  return Uint8Array.from(out);
}
