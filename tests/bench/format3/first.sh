#!/bin/sh
echo v 1; echo took 0
