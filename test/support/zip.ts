import { crc32, deflateRawSync } from 'node:zlib';

function littleEndian(...fields) {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, size);
    }),
  );
}

/** A zip archive of `{ name: content }`. The options apply to every entry, and may make the archive lie. */
export function zipOf(
  files,
  { method = 8, level = 1, flags = 0, claimedSize, crc, zip64 = false, streamed = false } = {},
) {
  const [entries, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const data = method === 8 ? deflateRawSync(bytes, { level }) : bytes;
    const [checksum, size] = [crc ?? crc32(bytes), claimedSize ?? bytes.length];
    const start = littleEndian([2, 45], [2, flags | (streamed ? 8 : 0)], [2, method], [4, 0]);
    const sizes = littleEndian([4, checksum], [4, data.length], [4, size]);
    const extra = zip64 ? littleEndian([2, 1], [2, 16], [8, size], [8, data.length]) : Buffer.alloc(0);
    const local = [
      start,
      streamed ? Buffer.alloc(12) : sizes,
      littleEndian([2, name.length], [2, 0]),
      name,
      data,
    ];
    entries.push(Buffer.concat([Buffer.from('PK\x03\x04'), ...local, ...(streamed ? [sizes] : [])]));
    directory.push(
      Buffer.from('PK\x01\x02\0\0'),
      start,
      zip64 ? littleEndian([4, checksum], [8, 2n ** 64n - 1n]) : sizes,
      littleEndian([2, name.length], [2, extra.length], [6, 0], [4, 0], [4, offset]),
      name,
      extra,
    );
    offset += entries.at(-1).length;
  }
  const central = Buffer.concat(directory);
  const end = littleEndian(
    [4, 0],
    [2, entries.length],
    [2, entries.length],
    [4, central.length],
    [4, offset],
    [2, 0],
  );
  return Buffer.concat([...entries, central, Buffer.from('PK\x05\x06'), end]);
}

const relationships = (...pairs) =>
  `<Relationships>${pairs.map(([type, target]) => `<Relationship Id="${type}" Type="http://example.com/${type}" Target="${target}"/>`).join('')}</Relationships>`;

/** The parts of a workbook with one sheet. A cell's `s="N"` picks `formats[N - 1]`, a code or a built-in id. */
export function workbookParts(rows, { strings = [], formats = [], date1904 = false } = {}) {
  const codes = formats.map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode='${code}'/>`);
  const cellFormats = formats.map(
    (code, at) => `<xf numFmtId="${typeof code === 'number' ? code : 164 + at}"/>`,
  );
  return {
    '_rels/.rels': relationships(['officeDocument', 'xl/workbook.xml']),
    'xl/workbook.xml': `<workbook><workbookPr date1904="${date1904}"/><sheets><sheet name="Data" r:id="worksheet"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships(['worksheet', 'sheet.xml'], ['styles', '/xl/looks.xml']),
    'xl/looks.xml': `<styleSheet><numFmts>${codes.join('')}</numFmts><cellXfs><xf/>${cellFormats.join('')}</cellXfs></styleSheet>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((xml) => `<si>${xml}</si>`).join('')}</sst>`,
    'xl/sheet.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  };
}

/** The XML of rows of strings, numbers and nulls. */
export function rowsXml(rows, firstRow = 1) {
  const cellXml = (value, reference) =>
    typeof value === 'number'
      ? `<c r="${reference}"><v>${value}</v></c>`
      : `<c r="${reference}" t="inlineStr"><is><t xml:space="preserve">${value}</t></is></c>`;
  return rows
    .map((values, at) => {
      const cells = values.map((value, column) =>
        value === null ? '' : cellXml(value, `${String.fromCharCode(65 + column)}${firstRow + at}`),
      );
      return `<row r="${firstRow + at}">${cells.join('')}</row>`;
    })
    .join('');
}
