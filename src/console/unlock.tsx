import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { useSession } from "./session.js";

interface TokenFormProps {
  purpose: string;
  /** Resolves to whether the station took the token. */
  onToken(token: string): Promise<boolean>;
  children?: ComponentChildren;
}

export function TokenForm({ purpose, onToken, children }: TokenFormProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const { access, person } = useSession();
  const [refused, setRefused] = useState(false);
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    setRefused(!(await onToken(input.current?.value.trim() ?? "")));
  };
  return (
    <form class="token-form" onSubmit={submit}>
      <h2>{purpose}</h2>
      {person?.role === "viewer" && (
        <p>
          <bdi>{person.name}</bdi> is a viewer, and can change nothing. An operator can unlock this browser.
        </p>
      )}
      <label>
        Token
        <input ref={input} type="password" autocomplete="current-password" required />
      </label>
      {refused && (
        <p class="bad" role="alert">
          The station didn’t accept that token{access !== "public" && " as an operator’s"}.
        </p>
      )}
      <p class="quiet">
        Give your own, or the station’s, which <code>plumewatch token --config FILE</code> prints. This browser keeps it
        until you press Lock.
      </p>
      <div class="actions">
        <button type="submit" class="primary">
          Unlock
        </button>
        {children}
      </div>
    </form>
  );
}

export function UnlockDialog({ onCancel, ...form }: TokenFormProps & { onCancel(): void }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} onClose={onCancel} aria-label="Unlock commands">
      <TokenForm {...form}>
        <button type="button" onClick={() => dialog.current?.close()}>
          Cancel
        </button>
      </TokenForm>
    </dialog>
  );
}
