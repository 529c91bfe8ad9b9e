/** A promise whose work begins when it is first awaited. */
export class Deferred<T> implements Promise<T> {
  readonly [Symbol.toStringTag] = 'Promise';
  protected started?: Promise<T>;

  constructor(private readonly start: () => Promise<T>) {}

  then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.started ??= new Promise((resolve) => resolve(this.start()));
    return this.started.then(onValue, onError);
  }

  catch<B = never>(onError?: ((error: unknown) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.then(undefined, onError);
  }

  finally(onSettled?: (() => void) | null): Promise<T> {
    return this.then().finally(onSettled);
  }
}
