import { OWN_ISSUER } from '@postern/config';
import type { AdminClient } from '../admin/admin-client';
import { EXIT, Failure } from '../admin/failure';
import { asTable, printable, shortTime } from '../output/print';

interface Addresses {
  email: string | null;
  email_verified: boolean;
  phone: string | null;
  name: string | null;
}

export interface User extends Addresses {
  app: string;
  id: string;
  issuer: string | null;
  ulk: string | null;
  username: string;
  role: string;
  status: string;
  last_login_at: string | null;
}

export interface Identity extends Addresses {
  ulk: string;
}

/** Joined by links alone. An address in common is no proof: anyone can type one in. */
export interface Person {
  identity: Identity | null;
  users: User[];
}

export const SEARCH_FIELDS = ['id', 'ulk', 'email', 'phone', 'username'] as const;

export interface Search {
  app?: string;
  by?: (typeof SEARCH_FIELDS)[number];
}

/** Everyone who answers to `who`, each with their users in `app`, or else in every app. */
export async function findPeople(
  client: AdminClient,
  who: string,
  { app, by }: Search,
): Promise<Person[]> {
  if (!who.trim()) throw new Failure('Give an id, a ULK, an email, a phone number or a username.');
  const usersBy = async (q: string, field?: string): Promise<User[]> => {
    const query = { q, by: field, app };
    return (await client.call<{ users: User[] }>('gateway', 'GET', '/admin/users', { query }))
      .users;
  };
  const identitiesBy = async (q: string): Promise<Identity[]> =>
    (
      await client.call<{ identities: Identity[] }>('identity', 'GET', '/admin/identities', {
        query: { q },
      })
    ).identities;

  const matched = await usersBy(who, by);
  const identities = by === 'id' || by === 'username' ? [] : await identitiesBy(who);
  const isLinked = (user: User): user is User & { ulk: string } => user.issuer === OWN_ISSUER;

  const people: Person[] = [];
  for (const ulk of new Set([...identities, ...matched.filter(isLinked)].map(({ ulk }) => ulk))) {
    const [identity = null] = await identitiesBy(ulk);
    people.push({ identity, users: (await usersBy(ulk, 'ulk')).filter(isLinked) });
  }
  for (const user of matched) if (!isLinked(user)) people.push({ identity: null, users: [user] });

  const found = people.filter(({ users }) => app === undefined || users.length > 0);
  if (found.length > 0) return found;
  const where = app === undefined ? '' : ` in ${app}`;
  throw new Failure(`Nobody matches "${printable(who)}"${where}.`, EXIT.notFound);
}

/** Never a guess: one user's chosen name can be another's id. */
export async function onePerson(client: AdminClient, who: string, search: Search): Promise<Person> {
  const people = await findPeople(client, who, search);
  if (people.length === 1) return people[0] as Person;
  throw new Failure(
    `${peopleTable(people)}\n\nMore than one person matches. Give an id or a ULK, with --by and --app.`,
  );
}

export async function oneUser(client: AdminClient, who: string, search: Search): Promise<User> {
  const person = await onePerson(client, who, search);
  const [user, other] = person.users;
  if (!user) throw new Failure('This person has no user in any app.', EXIT.notFound);
  if (!other) return user;
  throw new Failure(
    `${peopleTable([person])}\n\nThis person uses several apps. Choose one with --app.`,
  );
}

export function userPath({ app, id }: User): string {
  // In an address these mean a folder, however they are escaped, and could name another user.
  if (id === '.' || id === '..') throw new Failure(`The id "${id}" cannot be part of an address.`);
  return `/admin/apps/${app}/users/${encodeURIComponent(id)}`;
}

export function peopleTable(people: Person[]): string {
  const rows = people.flatMap(({ identity, users }) =>
    (users.length > 0 ? users : [undefined]).map((user) => {
      const { email, email_verified } = (user?.email ? user : identity) ?? {};
      return {
        app: user?.app,
        id: user?.id,
        username: user?.username,
        email: email && !email_verified ? `${email} (unverified)` : email,
        phone: user?.phone ?? identity?.phone,
        role: user?.role,
        status: user?.status,
        last_sign_in: shortTime(user?.last_login_at ?? null),
        ulk: user?.ulk ?? identity?.ulk,
        name: user?.name ?? identity?.name,
      };
    }),
  );
  return asTable(rows);
}
