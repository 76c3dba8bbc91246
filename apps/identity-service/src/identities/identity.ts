import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('identities')
export class Identity {
  /** The person's permanent, opaque key across apps. */
  @PrimaryColumn('uuid') ulk!: string;
  @Column('text', { nullable: true }) email!: string | null;
  @Column('boolean') email_verified!: boolean;
  /** An email that a provider gave without vouching for it. It finds nobody, and reserves nothing. */
  @Column('text', { nullable: true }) provider_email!: string | null;
  @Column('text', { nullable: true }) phone!: string | null;
  @Column('boolean') phone_verified!: boolean;
  @Column('text', { nullable: true }) name!: string | null;
  @Column('text', { nullable: true }) picture!: string | null;
  @Column('integer') epoch!: number;
}

/** An identity as a session knows it. The session is dead once the epoch has moved on. */
export type IdentityAt = Pick<Identity, 'ulk' | 'epoch'>;

/** A name from a form or a provider, on one line and of a length that fits in a token. */
export function displayName(given: string | undefined): string | undefined {
  const name = given
    ?.toWellFormed()
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return name ? Array.from(name).slice(0, 200).join('') : undefined;
}
