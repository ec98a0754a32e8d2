// V8 has a heap and threads of its own, and holds buffers from malloc.
const { createHash } = require("crypto");
const { promisify } = require("util");
const zlib = require("zlib");

async function digest(round) {
  const buffers = Array.from({ length: 4000 }, (_, i) =>
    Buffer.alloc(100 + (i * 37) % 2000, `${round}:${i} `));
  const records = buffers.map((buffer, id) => ({ id, text: `${buffer}` }));
  const packed = await promisify(zlib.deflate)(JSON.stringify(records), { level: 1 });
  const copy = structuredClone(JSON.parse(await promisify(zlib.inflate)(packed)));
  return copy.reduce((hash, record) => hash.update(record.text), createHash("md5"));
}

(async () => {
  for (let round = 0; round < process.argv[2]; round++)
    console.log((await digest(round)).digest("hex"));
})();
