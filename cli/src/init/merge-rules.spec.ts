import { readFileSync } from 'node:fs';
import { compileRules } from '@slotlock/emulator/rules/index';
import { expect } from 'chai';
import { packagePath } from '../paths.ts';
import { mergeRules } from './merge-rules.ts';

const OURS = readFileSync(packagePath('firestore.rules'), 'utf8');

const project = (body) => `rules_version = '2';
service cloud.firestore {
  match /databases/{db}/documents {
    ${body}
  }
}
`;
const merge = (source, ours = OURS) => mergeRules('firestore.rules', source, ours);
const warningsFor = (body) => merge(project(body)).warnings;

describe("merging Slotlock's rules into a project's", () => {
  const posts = project('match /posts/{id} { allow read: if true; } // a brace } in a comment');

  it('keeps every line of theirs, and the result compiles', () => {
    const { text, warnings } = merge(posts);
    expect(text).to.include(posts.slice(0, -2)).and.to.include('match /locks/{lockId}');
    expect(warnings).to.deep.equal([]);
    compileRules(text);
  });

  it('replaces its own block on an upgrade, and nothing else', () => {
    const older = OURS.replace('match /locks/', 'match /oldLocks/');
    expect(merge(merge(posts, older).text).text).to.equal(merge(posts).text);
  });

  it('keeps Windows line ends, and changes nothing the second time', () => {
    const { text } = merge(`\uFEFF${posts.replaceAll('\n', '\r\n')}`);
    expect(text).not.to.match(/[^\r]\n/);
    expect(merge(text).text).to.equal(text);
  });

  for (const [fault, source, message] of [
    ['version 1 rules', posts.replace(/.*\n/, ''), 'rules_version'],
    ['a syntax error', project('match /posts/{id} { allow read: if ; }'), 'firestore.rules:4:'],
    ['Storage rules', posts.replace('cloud.firestore', 'firebase.storage'), 'cloud.firestore'],
    ['half of its old block', OURS.replace('// slotlock:end', ''), 'slotlock:end'],
  ]) {
    it(`refuses ${fault}`, () => expect(() => merge(source)).to.throw(message));
  }

  describe('warns', () => {
    it("of the console's test mode, with the line and the collections", () => {
      const [warning] = warningsFor(
        'match /{document=**} { allow read, write: if request.time < timestamp.date(2031, 1, 1); }',
      );
      expect(warning).to.match(/^firestore.rules:4 "allow read, write" would open Slotlock's /);
      for (const name of ['bookings', 'locks', 'accounts/entries', 'events']) {
        expect(warning).to.include(name);
      }
    });

    for (const [body, collection] of [
      ['match /bookings/{id} { allow create: if request.auth != null; }', 'bookings'],
      ['match /resources/room-1 { allow write; }', 'resources'],
      ['match /accounts/{uid} { match /{sub}/{id} { allow write; } }', 'accounts/entries'],
      ['match /{path=**}/entries/{id} { allow list: if true; }', 'accounts/entries'],
      ["match /{name}/{id} { allow read: if name in ['posts', 'locks']; }", 'locks'],
      ["match /{name}/{id} { allow read: if name == 'events' && request.auth != null; }", 'events'],
    ]) {
      it(`that ${body} opens ${collection}`, () => {
        expect(warningsFor(body)).to.have.length(1);
        expect(warningsFor(body)[0]).to.include(`Slotlock's ${collection}. `);
      });
    }

    it('of the collections that a list of exceptions leaves out', () => {
      const [warning] = warningsFor("match /{name}/{id} { allow read: if name != 'bookings'; }");
      expect(warning).to.include('locks').and.not.to.include('bookings');
    });

    it('when an inner wildcard hides the one that was checked', () => {
      const body = "match /{name}/{id} { match /{sub}/{name} { allow read: if name == 'x'; } }";
      expect(warningsFor(body)[0]).to.include('accounts/entries');
    });
  });

  for (const body of [
    'match /{document=**} { allow read, write: if false; }',
    'match /users/{uid}/{rest=**} { allow write: if request.auth.uid == uid; }',
    'match /users/{uid}/bookings/{id} { allow write; }',
    'match /bookings/{id}/comments/{comment} { allow write; }',
    'match /{path=**}/comments/{id} { allow read; }',
    "match /{name}/{rest=**} { allow write: if request.auth != null && name in ['posts']; }",
  ]) {
    it(`does not warn of ${body}`, () => expect(warningsFor(body)).to.deep.equal([]));
  }
});
