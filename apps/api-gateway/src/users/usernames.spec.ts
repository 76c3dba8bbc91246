import { checkedUsername, generatedUsername, suggestedUsername } from './usernames';

it.each(['ada', ' Ada_L.1-x ', '007', 'a'.repeat(30), generatedUsername()])(
  'accepts %j',
  (typed) => {
    expect(checkedUsername(typed)).toBe(typed.trim());
  },
);

it.each(['', 'ab', 'a'.repeat(31), '_ada', 'a da', 'ada\nx', '\u0430da', '\u212Aate', 'a@b.c'])(
  'refuses %j',
  (typed) => {
    expect(() => checkedUsername(typed)).toThrow(
      expect.objectContaining({ code: 'invalid_username' }),
    );
  },
);

it.each([
  [{ name: 'Zoë O’Neil' }, 'zoeoneil'],
  [{ email: 'ada.l+notes@example.com' }, 'ada.l'],
  [{ name: '李明', email: 'liming@example.com' }, 'liming'],
  [{ name: 'x'.repeat(40) }, 'x'.repeat(30)],
  [{ email: 'a@example.com' }, undefined],
  [{ phone: '+14155552671' }, undefined],
])('for %j suggests %s', (claims, expected) => {
  expect(suggestedUsername({ ulk: 'u', amr: [], auth_time: 0, epoch: 0, ...claims })).toBe(
    expected,
  );
});
