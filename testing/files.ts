import { saveDocument } from "@/client/files/documents";
import { uploadFile } from "@/client/files/upload";
import type { Session } from "@/client/session";
import type { Storage } from "@/server/platform/storage/storage";

export async function addDocument(owner: Session, name: string, content: BlobPart = name, type = "") {
  const file = await uploadFile(owner, new File([content], name, { type }));
  await saveDocument(owner, file);
  return file;
}

/** The storage keys that hold this text, in order. */
export async function storedKeys(storage: Storage, holding = "") {
  const keys = [];
  for await (const key of storage.list()) if (key.includes(holding)) keys.push(key);
  return keys.sort();
}
