import { createContext, use, useCallback, useState, type ReactNode } from "react";
import { ConfirmDialog } from "./dialog";

type Question = { title: string; body: ReactNode; confirmLabel: string; danger?: boolean };
type Asked = Question & { key: string; answer: (confirmed: boolean) => void };

const ConfirmContext = createContext<(question: Question) => Promise<boolean>>(async () => false);

export function ConfirmProvider({ children }: { children: ReactNode }) {
  const [queue, setQueue] = useState<Asked[]>([]);
  const confirm = useCallback(
    (question: Question) =>
      new Promise<boolean>((answer) => {
        const asked = { ...question, answer, key: crypto.randomUUID() };
        setQueue((earlier) => [...earlier, asked]);
      }),
    [],
  );
  const [asked] = queue;
  return (
    <ConfirmContext value={confirm}>
      {children}
      {asked && (
        <ConfirmDialog
          key={asked.key}
          open
          title={asked.title}
          confirmLabel={asked.confirmLabel}
          danger={asked.danger}
          onConfirm={() => asked.answer(true)}
          onClose={() => {
            asked.answer(false);
            setQueue((all) => all.filter((other) => other !== asked));
          }}
        >
          {asked.body}
        </ConfirmDialog>
      )}
    </ConfirmContext>
  );
}

/** Asks a question in a dialog, in the middle of an action. */
export function useConfirm() {
  return use(ConfirmContext);
}
