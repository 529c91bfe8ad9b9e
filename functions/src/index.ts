// Everything that is deployed. Firebase makes a function of each export.
import { callable } from './deployed.ts';
import { warmCallableOptions } from './settings.ts';

export const createBooking = callable('createBooking', warmCallableOptions);
export const getAvailability = callable('getAvailability', warmCallableOptions);

export const saveResource = callable('saveResource');
export const listResources = callable('listResources');

export const createBookings = callable('createBookings');
export const createSeries = callable('createSeries');
export const createBlock = callable('createBlock');
export const confirmBooking = callable('confirmBooking');
export const cancelBooking = callable('cancelBooking');
export const rescheduleBooking = callable('rescheduleBooking');
export const reviewBooking = callable('reviewBooking');
export const checkInBooking = callable('checkInBooking');
export const markNoShow = callable('markNoShow');
export const getBooking = callable('getBooking');
export const getBookingHistory = callable('getBookingHistory');
export const listBookings = callable('listBookings');
export const commitTransaction = callable('commitTransaction');

export const joinWaitlist = callable('joinWaitlist');
export const leaveWaitlist = callable('leaveWaitlist');
export const listWaitlist = callable('listWaitlist');

export const getAccount = callable('getAccount');
export const adjustBalance = callable('adjustBalance');
export const transferCredit = callable('transferCredit');

export const setRole = callable('setRole');
export const audit = callable('audit');
export const rebuildLocks = callable('rebuildLocks');

export * from './background/functions.ts';
export * from './desk/functions.ts';
export * from './exchange/functions.ts';
