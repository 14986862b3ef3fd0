import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Hash } from "@/protocol/crypto/hash";
import { isPartyId, memberIdOf, type Subject } from "@/protocol/party";
import { useSession } from "../session/session";
import { Actions, Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Form, SubmitButton } from "../ui/form";
import { QueryState } from "../ui/query-state";
import { HistoryOffer } from "./after-reset";
import { ReaderList } from "./reader-list";
import { useReaders } from "./use-keyring-query";
import { useSubjectName } from "./use-subject-name";

export type KeyChange = { subject: Subject; keyringId: Hash };

function NewRoster({ subject }: { subject: Subject }) {
  return <QueryState query={useReaders(subject)}>{({ readers }) => <ReaderList readers={readers} />}</QueryState>;
}

export function ReviewKeysDialog({
  change: { subject, keyringId },
  onClose,
}: {
  change: KeyChange;
  onClose: () => void;
}) {
  const t = useTranslations();
  const { keyrings } = useSession();
  const name = useSubjectName(subject);
  const isPerson = memberIdOf(subject) !== null;
  const [accepted, setAccepted] = useState(false);

  async function accept() {
    await keyrings.accept(subject, keyringId);
    setAccepted(true);
  }

  return (
    <Dialog open onClose={onClose} title={t("keys.review.title", { name })}>
      {accepted ? (
        <>
          <p role="status">{t("keys.review.accepted")}</p>
          {isPartyId(subject) && <HistoryOffer party={subject} passing={isPerson} />}
          <Actions>
            <Button variant="primary" autoFocus onClick={onClose}>
              {t("common.done")}
            </Button>
          </Actions>
        </>
      ) : (
        <Form onSubmit={accept}>
          <p>{t(isPerson ? "keys.review.person" : "keys.review.shared", { name })}</p>
          {!isPerson && <NewRoster subject={subject} />}
          <SubmitButton secondary={<Button onClick={onClose}>{t("keys.review.later")}</Button>}>
            {t("keys.review.accept")}
          </SubmitButton>
        </Form>
      )}
    </Dialog>
  );
}
