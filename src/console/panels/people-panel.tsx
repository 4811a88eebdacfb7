import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { CommandOutcome } from "../../station/contract/commands.js";
import type { ListedPerson } from "../../station/contract/person.js";
import { AnswerLine } from "../answer-line.js";
import { change, getJson } from "../api.js";
import { day } from "../format.js";
import { useSession } from "../session.js";
import { TwoStepButton } from "../two-step-button.js";

const PATH = "api/v1/people";

type Answer = CommandOutcome & { token?: string };

function NewToken({ token }: { token: string }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => void box.current?.scrollIntoView({ block: "nearest" }), [token]);
  const field = (label: string, value: string): JSX.Element => (
    <label>
      {label}
      <input readOnly value={value} onFocus={({ currentTarget }) => currentTarget.select()} />
    </label>
  );
  return (
    <div class="new-token" ref={box}>
      <b>Pass one of these on now. They are not shown again.</b>
      {field("Their token", token)}
      {field("A link that signs them in", `${location.origin}${location.pathname}#token=${token}`)}
    </div>
  );
}

function PersonRow({ person, onRevoke }: { person: ListedPerson; onRevoke(): void }): JSX.Element {
  const { name, role, addedAt } = person;
  return (
    <li>
      <span>
        <b>
          <bdi>{name}</bdi>
        </b>{" "}
        <span class="tag">{role}</span> <span class="quiet">since {day(addedAt)}</span>
      </span>
      <TwoStepButton verb="Revoke" name={name} onConfirm={onRevoke} />
    </li>
  );
}

function PeopleList(): JSX.Element {
  const [people, setPeople] = useState<ListedPerson[]>();
  const [answer, setAnswer] = useState<Answer>();
  const load = (): Promise<void> =>
    getJson<{ people: ListedPerson[] }>(PATH).then(
      (list) => setPeople(list.people),
      () => setAnswer((before) => before ?? { accepted: false, message: "The station did not send the list." }),
    );
  useEffect(() => void load(), []);
  const ask = async (...request: Parameters<typeof change>): Promise<boolean> => {
    const outcome = await change(...request);
    setAnswer(outcome);
    await load();
    return outcome.accepted;
  };
  const add = async (event: Event): Promise<void> => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    if (await ask("POST", PATH, Object.fromEntries(new FormData(form)))) form.reset();
  };
  return (
    <>
      {people?.length === 0 && <p class="quiet">Nobody has a token of their own yet.</p>}
      <ul class="listed">
        {people?.map((person) => (
          <PersonRow
            key={person.name}
            person={person}
            onRevoke={() => ask("DELETE", `${PATH}?${new URLSearchParams({ name: person.name })}`)}
          />
        ))}
      </ul>
      <form class="fields" onSubmit={add}>
        <label class="wide">
          Name
          <input name="name" required maxLength={64} autocomplete="off" />
        </label>
        <label>
          Role
          <select name="role">
            <option value="viewer">Viewer</option>
            <option value="operator">Operator</option>
          </select>
        </label>
        <button type="submit">Add person</button>
      </form>
      <AnswerLine answer={answer} />
      {answer?.token && <NewToken token={answer.token} />}
    </>
  );
}

export function PeoplePanel(): JSX.Element {
  const { access, person, signOut } = useSession();
  return (
    <div class="station-part">
      <h2>People</h2>
      {person && (
        <p>
          This browser is <bdi>{person.name}</bdi> <span class="tag">{person.role}</span>{" "}
          <button type="button" onClick={signOut}>
            Sign out
          </button>
        </p>
      )}
      {access === "command" && person === null ? (
        <PeopleList />
      ) : (
        <p class="quiet">Operators and viewers are added and revoked here with the station’s own token.</p>
      )}
    </div>
  );
}
