import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { limits } from "@/protocol/limits";
import { blackPng, camera, samplePicture } from "@/testing/pictures";
import { drawableCopy, withoutMetadata } from "./picture";

const [jpeg, png, webp, avif] = ["jpg", "png", "webp", "avif"].map((end) =>
  samplePicture(`photo-with-location.${end}`),
);
const gif = samplePicture("plain.gif");
const samples = Object.entries({ jpeg, png, webp, avif, gif });

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const segment = (marker, text) => join([0xff, marker, 0, text.length + 2], text);
const turnedRight = hex("4d4d002a 00000008 0001 0112 0003 00000001 00060000 00000000");

function changed(bytes, at, replacement) {
  const copy = Buffer.from(bytes);
  copy.set(Buffer.from(replacement), at);
  return copy;
}

async function clean(bytes, name = "photo", type = "") {
  const { file, ...found } = await withoutMetadata(new File([bytes], name, { type }));
  return { ...found, bytes: Buffer.from(await file.arrayBuffer()) };
}

test("a JPEG keeps its compressed pixels and which way is up, and nothing else", async () => {
  const pixels = jpeg.subarray(jpeg.indexOf(hex("ffdb")));
  const bytes = join(jpeg.subarray(0, 20), hex("ffe1 0022"), "Exif\0\0", turnedRight, pixels);
  expect(await clean(jpeg)).toEqual({ bytes, metadata: "removed", drawable: true });
});

test("a JPEG loses comments, makers' segments, stray bytes and whatever follows it, but not its colours", async () => {
  const colours = segment(0xe2, "ICC_PROFILE\0wide");
  const extras = [segment(0xfe, camera), segment(0xe1, `http://ns.adobe.com/xap/1.0/\0${camera}`), camera];
  const more = [segment(0xed, `Photoshop 3.0\0${camera}`), segment(0xe2, `MPF\0${camera}`)];
  const laden = join(jpeg.subarray(0, 2), colours, ...extras, jpeg.subarray(2, -2), ...more, hex("ffd9"), jpeg);
  expect((await clean(laden)).bytes).toEqual(join(hex("ffd8"), colours, (await clean(jpeg)).bytes.subarray(2)));
});

test("a JPEG that was cut short still loses its location", async () => {
  expect((await clean(jpeg.subarray(0, -100))).bytes).toEqual((await clean(jpeg)).bytes.subarray(0, -100));
});

test.each(Object.entries({ png, webp, avif }))("a %s loses its Exif and XMP data", async (_, original) => {
  const { bytes, ...found } = await clean(original);
  expect(found).toEqual({ metadata: "removed", drawable: true });
  expect(original.includes(camera)).toBe(true);
  for (const trace of [camera, "GPSLatitude", "XML:com.adobe.xmp"]) expect(bytes.includes(trace)).toBe(false);
});

test("a PNG and a WebP say which way is up in chunks that are whole", async () => {
  const named = join("eXIf", turnedRight);
  const chunk = join(hex("0000001a"), named, hex(crc32(named).toString(16).padStart(8, "0")));
  expect((await clean(png)).bytes.includes(chunk)).toBe(true);

  const { bytes } = await clean(webp);
  expect(bytes.subarray(-34)).toEqual(join("EXIF", hex("1a000000"), turnedRight));
  expect([bytes.readUInt32LE(4), bytes[20] & 0x0c]).toEqual([bytes.length - 8, 0x08]);
});

test("a HEIC loses its metadata and the video after it, and is never drawn", async () => {
  const heic = changed(changed(avif, 8, "heic"), avif.indexOf("av01"), "hvc1");
  const { bytes, ...found } = await clean(join(heic, hex("00000012"), "mpvd", camera));
  expect(found).toEqual({ metadata: "removed", drawable: false });
  expect([bytes.length, bytes.includes(camera)]).toEqual([heic.length, false]);
});

test("a GIF loses its comments", async () => {
  const commented = join(gif.subarray(0, -1), [0x21, 0xfe, camera.length], camera, [0, 0x3b]);
  expect(await clean(commented)).toEqual({ bytes: gif, metadata: "removed", drawable: true });
});

test.each(samples)("nothing is said of a %s that has nothing to remove", async (_, original) => {
  const { bytes } = await clean(original);
  expect(await clean(bytes)).toEqual({ bytes, metadata: undefined, drawable: true });
});

test.each([
  ["raw.DNG", "", join("II*\0", camera), "stuck"],
  ["scan", "image/tiff", join("MM\0*", camera), "stuck"],
  ["clip.mov", "video/quicktime", join(hex("00000014"), "ftypqt  ", camera), "stuck"],
  ["animation.avif", "image/avif", join(avif, hex("00000008"), "moov"), "stuck"],
  ["damaged", "", jpeg.subarray(0, 100), "stuck"],
  ["notes.txt", "text/plain", join(camera), undefined],
  ["empty", "", join(), undefined],
])("%s goes as it is, and no removal is claimed", async (name, type, bytes, metadata) => {
  expect(await clean(bytes, name, type)).toEqual({ bytes, metadata, drawable: false });
});

test.each([
  ["jpeg", jpeg, 320 * 200],
  ...samples.slice(1).map(([name, bytes]) => [name, bytes, 64 * 40]),
  [
    "lossy webp with no canvas",
    join("RIFF", hex("16000000"), "WEBPVP8 ", hex("0a000000 000000 9d012a 2c01 c800")),
    300 * 200,
  ],
  ["lossless webp", join("RIFF", hex("12000000"), "WEBPVP8L", hex("05000000 2f ffffff0f 00")), 16_384 ** 2],
])("a %s is measured to the pixel", (_, bytes, pixels) => {
  expect(drawableCopy(bytes, pixels)).toBeDefined();
  expect(drawableCopy(bytes, pixels - 1)).toBeUndefined();
});

test.each([
  ["a webp's canvas", changed(webp, 24, hex("000000 000000"))],
  ["a gif's screen", changed(gif, 6, hex("0100 0100"))],
  ["an avif's list of properties", changed(avif, avif.indexOf("ispe") + 8, hex("00000001 00000001"))],
])("the frame's own size counts when %s claims one pixel", (_, bytes) => {
  expect(drawableCopy(bytes, 64 * 40)).toBeDefined();
  expect(drawableCopy(bytes, 64 * 40 - 1)).toBeUndefined();
});

test("a picture of too many pixels is not drawn, and still loses its location", async () => {
  expect(drawableCopy(blackPng(16_000))).toBeUndefined();
  const { bytes, ...found } = await clean(changed(jpeg, jpeg.indexOf(hex("ffc0")) + 5, hex("3e80 3e80")));
  expect([found, bytes.includes(camera)]).toEqual([{ metadata: "removed", drawable: false }, false]);
});

test("what cannot be measured is not drawn", () => {
  const tinyPieces = Buffer.alloc(4 * limits.picturePieces, hex("ffdb0002"));
  for (const bytes of [join("BM", Buffer.alloc(60)), join("<svg/>"), join(hex("ffd8"), tinyPieces, jpeg.subarray(2))])
    expect(drawableCopy(bytes)).toBeUndefined();
});

test.each(samples)("a damaged %s is refused, or copied without growing", (_, original) => {
  const damage = fc.array(fc.tuple(fc.nat(Math.min(original.length, 700) - 1), fc.nat(255)), { maxLength: 4 });
  fc.assert(
    fc.property(damage, (changes) => {
      const copy = drawableCopy(changes.reduce((bytes, [at, byte]) => changed(bytes, at, [byte]), original));
      expect(copy?.length ?? 0).toBeLessThanOrEqual(original.length + 1);
    }),
    { numRuns: 500, seed: 1 },
  );
});
