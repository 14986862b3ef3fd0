import { expect } from "vitest";
import { fetchRoute } from "@/client/connection";
import { saveDocument } from "@/client/files/documents";
import { uploadFile } from "@/client/files/upload";
import { documentCircle } from "@/protocol/files/kinds";
import { encryptedPartBytes, partPath } from "@/protocol/files/parts";
import { person } from "@/protocol/party";
import { accessCases, checked, hides, refused, unowned } from "@/testing/access";
import { addDocument } from "@/testing/files";

export default accessCases({
  async setUp({ owner }) {
    const begun = crypto.randomUUID();
    await owner.api.files.beginUpload.mutate({ id: begun, sizeBytes: 5 });
    const uploaded = await uploadFile(owner, new File(["draft"], "draft.txt"));
    return { begun, uploaded, document: await addDocument(owner, "will.txt") };
  },
  cases: {
    "files.allowance": unowned("Counts only the caller's own files"),
    "files.beginUpload": checked(async ({ outsider, begun }) => {
      const taken = outsider.api.files.beginUpload.mutate({ id: begun, sizeBytes: 5 });
      await expect(taken).rejects.toMatchObject({ code: "id_reused" });
    }),
    "PUT /api/files/:id/parts/:index": refused((as, { begun }) =>
      fetchRoute(as, partPath(begun, 0), { method: "PUT", body: new Uint8Array(encryptedPartBytes(5, 0)) }),
    ),
    "files.finishUpload": refused((as, { begun }) => as.api.files.finishUpload.mutate({ id: begun })),
    "files.cancelUpload": refused((as, { begun }) => as.api.files.cancelUpload.mutate({ id: begun })),
    "GET /api/files/:id/parts/:index": refused((as, { document }) => fetchRoute(as, partPath(document.id, 0))),
    "files.list": hides(
      ({ document }) => document.id,
      (as, { document }) => Promise.all([as.api.files.list.query({}), as.api.files.list.query({ id: document.id })]),
    ),
    "files.save": refused((as, { uploaded }) => as.api.files.save.mutate({ id: uploaded.id, details: "" })),
    "files.changeReaders": checked(async ({ owner, outsider, uploaded }) => {
      const create = { holders: [{ party: person(outsider.member.id), role: "owner" as const }] };
      const claim = outsider.keyrings.change({ subject: documentCircle(uploaded.id), create }, (change) =>
        outsider.api.files.changeReaders.mutate({ id: uploaded.id, change }),
      );
      await expect(claim).rejects.toMatchObject({ code: "not_found" });
      await saveDocument(owner, uploaded);
    }),
    "files.delete": refused((as, { document }) => as.api.files.delete.mutate({ id: document.id })),
  },
});
