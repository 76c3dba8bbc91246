import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('identities')
export class Identity {
  /** The person's permanent, opaque key across apps. */
  @PrimaryColumn('uuid') ulk!: string;
  @Column('text', { nullable: true }) email!: string | null;
  @Column('boolean') email_verified!: boolean;
  @Column('text', { nullable: true }) phone!: string | null;
  @Column('boolean') phone_verified!: boolean;
  @Column('text', { nullable: true }) name!: string | null;
  @Column('text', { nullable: true }) picture!: string | null;
  @Column('integer') epoch!: number;
}
