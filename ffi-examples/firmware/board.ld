/* There is no heap: the symbol `end` is left undefined, so anything that calls malloc fails to link. */
MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}

ENTRY(on_reset)

SECTIONS {
    .vectors : { KEEP(*(.vectors)) } > FLASH

    /* What is linked of the library, with its own soft-float routines, in one piece so that it can be measured. */
    .library : {
        library_start = .;
        *libnest.a:*(.text .text.* .rodata .rodata.*)
        library_end = .;
    } > FLASH

    .text : { *(.text .text.* .rodata .rodata.*) } > FLASH

    /* First in RAM, so that an overflow faults instead of overwriting data. */
    .stack (NOLOAD) : {
        stack_bottom = .;
        . += 16K;
        stack_top = .;
    } > RAM

    .data : ALIGN(8) {
        data_start = .;
        *(.data .data.*)
        data_end = .;
    } > RAM AT > FLASH
    data_image = LOADADDR(.data);

    .bss (NOLOAD) : ALIGN(8) {
        bss_start = .;
        *(.bss .bss.* COMMON)
        bss_end = .;
    } > RAM

    /* Nothing unwinds. */
    /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab .ARM.extab.*) }
}
