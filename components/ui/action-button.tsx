import { Button, type ButtonProps } from "./button";
import { useToastedAction } from "./use-action";

/** Is pending while its action runs, and shows a failure as a toast. */
export function ActionButton({ onAction, ...props }: ButtonProps & { onAction: () => unknown }) {
  const { run, pending } = useToastedAction(onAction);
  return <Button pending={pending} onClick={() => void run()} {...props} />;
}
