package org.csmslam.node;

/**
 * Something the user should know of.
 *
 * @param kind equal for as long as it is the same trouble, whatever figures the line holds
 */
record Trouble(String kind, String line) {}
