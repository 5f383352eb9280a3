"""Enumerators, deciders, shards, minimality, executors and the hunt."""
