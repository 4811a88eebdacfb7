import { createContext, type JSX } from "preact";
import { useContext } from "preact/hooks";
import type { PageSetup } from "../io/http/page-types.js";

export interface Session extends Pick<PageSetup, "access" | "person"> {
  signOut(): void;
}

/** Who this browser is to the station. It only decides what is shown: the station does its own checking. */
export const SessionContext = createContext<Session>({ access: "public", person: null, signOut() {} });

export function useSession(): Session {
  return useContext(SessionContext);
}

/** The name that commands from this browser are recorded under. */
export function SignedIn(): JSX.Element | null {
  const { person } = useSession();
  return (
    person && (
      <bdi class="signed-in" title={`${person.name}, ${person.role}`}>
        {person.name}
      </bdi>
    )
  );
}
